"""Markdown tables for worked solutions."""

from collections.abc import Iterable


def table_rows(rows: Iterable[Iterable[object]]) -> str:
    """One line for each row of cells, indented as a solution's text is."""
    return "\n    ".join(f"| {' | '.join(map(str, row))} |" for row in rows)
