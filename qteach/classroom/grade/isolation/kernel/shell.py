"""An IPython shell that keeps each cell's outputs, as a notebook does, up to a size."""

import base64
import io
import json
import subprocess
import sys
import warnings
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from qteach.classroom.grade.limits import CELL_DISPLAY_BYTES, CELL_TEXT, CUT

_LONGEST_ERROR = 20_000
_MOST_OUTPUTS = 500


class Outputs:
    """The outputs of the cell that is running."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.failed = False
        self.stderr = ""
        self.clear()

    def clear(self) -> None:
        self._items: list[dict[str, Any]] = []
        self._text_left, self._bytes_left = CELL_TEXT, CELL_DISPLAY_BYTES
        self._cut = False

    def write(self, name: str, text: str) -> None:
        if name == "stderr" and len(self.stderr) < _LONGEST_ERROR:
            self.stderr += text[:_LONGEST_ERROR]
        kept = text[: self._text_left]
        self._text_left -= len(kept)
        self._cut |= len(kept) < len(text)
        if kept and self._items and self._items[-1].get("name") == name:
            self._items[-1]["text"].append(kept)
        elif kept:
            self._add({"output_type": "stream", "name": name, "text": [kept]})

    def display(self, kind: str, bundle: dict[str, Any]) -> None:
        data = {
            mime: base64.b64encode(x).decode() if isinstance(x, bytes) else x
            for mime, x in bundle.items()
        }
        if len(text := data.get("text/plain", "")) > CELL_TEXT:
            data["text/plain"], self._cut = text[:CELL_TEXT], True
        encoded = json.dumps(data, default=str)
        if len(encoded) > self._bytes_left:
            self._cut = True
        else:
            self._bytes_left -= len(encoded)
            self._add({"output_type": kind, "data": json.loads(encoded)})

    def error(self, name: str, value: str, traceback: list[str]) -> None:
        if not self.failed:
            lines = ["\n".join(traceback)[-_LONGEST_ERROR:]]
            error = {"ename": name, "evalue": value[:1000], "traceback": lines}
            self._items.append({"output_type": "error", **error})
        self.failed = True

    def _add(self, output: dict[str, Any]) -> None:
        if len(self._items) < _MOST_OUTPUTS:
            self._items.append(output)
        else:
            self._cut = True

    def listed(self) -> list[dict[str, Any]]:
        cut = [{"output_type": "stream", "name": "stdout", "text": [CUT]}] if self._cut else []
        return [
            {**item, "text": "".join(item["text"])} if "text" in item else item
            for item in self._items + cut
        ]


outputs = Outputs()


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str, descriptor: int) -> None:
        self.name, self._descriptor = name, descriptor

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        outputs.write(self.name, text)
        return len(text)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor


class _Results(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        outputs.display("execute_result", format_dict)

    def finish_displayhook(self) -> None:
        self._is_active = False


class _Displays(DisplayPublisher):
    def publish(self, data: Any, *args: Any, **options: Any) -> None:
        outputs.display("display_data", data)

    def clear_output(self, wait: bool = False) -> None:
        if not outputs.failed:
            outputs.clear()


class Shell(InteractiveShell):
    def _showtraceback(self, etype: Any, evalue: Any, stb: Any) -> None:
        outputs.error(getattr(etype, "__name__", "Error"), str(evalue), stb)

    def enable_gui(self, gui: Any = None) -> None:
        """`%matplotlib inline` calls this."""

    def ask_exit(self) -> None:
        """`exit()` calls this. The later cells still run."""

    def system(self, cmd: str) -> None:
        command = self.var_expand(cmd, depth=1)
        with subprocess.Popen(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
        ) as process:
            assert process.stdout
            while text := process.stdout.read(2**16):
                sys.stdout.write(text)
        self.user_ns["_exit_code"] = process.returncode


def _show_warning(
    message: Any, category: Any, filename: str, lineno: int, file: Any = None, line: Any = None
) -> None:
    # Not on stderr, which fails a test. No source line, which might be of a hidden test.
    outputs.write("stdout", f"{category.__name__}: {message}\n")


def start() -> Shell:
    config = Config()
    config.HistoryManager.enabled = False
    config.InteractiveShell.xmode = "Plain"
    shell: Shell = Shell.instance(
        config=config, displayhook_class=_Results, display_pub_class=_Displays
    )
    sys.stdout, sys.stderr = _Stream("stdout", 1), _Stream("stderr", 2)
    warnings.showwarning = _show_warning
    return shell
