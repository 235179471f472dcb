"""Request logs, read from CSV and Excel files. Start at `reader`."""

from qlib.logs.reader import read_trace
from qlib.logs.trace import Trace

__all__ = ["Trace", "read_trace"]
