"""Stop an old answer from outliving the cell that gave it.

A kernel keeps a variable when its cell is edited and then fails, or no longer sets it. A check
would mark the old value, and the grader, which starts afresh, would not. So before a cell runs
again, what it did to the answer variables last time is undone.
"""

from typing import Any

_UNDEFINED = object()


class Forgetter:
    def __init__(self, shell: Any) -> None:
        self.names: set[str] = set()
        self._variables = shell.user_ns
        self._changes: dict[str, dict[str, tuple[Any, Any]]] = {}  # cell: name: (old, new)
        self._old: dict[str, Any] = {}
        self._cell: str | None = None
        shell.events.register("pre_run_cell", self._before)
        shell.events.register("post_run_cell", self._after)

    def _before(self, info: Any) -> None:
        self._cell = info.cell_id  # None outside an editor, where each cell runs only once
        for name, (old, new) in self._changes.pop(info.cell_id, {}).items():
            if self._variables.get(name, _UNDEFINED) is new:
                self._variables[name] = old
                if old is _UNDEFINED:
                    del self._variables[name]
        self._old = {name: self._variables.get(name, _UNDEFINED) for name in self.names}

    def _after(self, result: Any) -> None:
        if self._cell is not None:
            self._changes[self._cell] = {
                name: (old, new)
                for name, old in self._old.items()
                if (new := self._variables.get(name, _UNDEFINED)) is not old
            }
        self._cell = None


_forgetters: dict[Any, Forgetter] = {}


def forget_on_rerun(shell: Any, names: set[str]) -> None:
    if shell not in _forgetters:
        _forgetters[shell] = Forgetter(shell)
    _forgetters[shell].names |= names
