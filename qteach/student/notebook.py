"""What the cells of an assignment call: `numbers`, `check`, `hint` and `solution`."""

import os
import sys
from collections.abc import Mapping
from inspect import cleandoc
from types import SimpleNamespace
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from qlib.models.numbers import flag
from qteach.bank.catalogue import questions
from qteach.files import enclosing_folder
from qteach.marking.dice import normalise
from qteach.marking.feedback import numbers_display, verdict_display
from qteach.marking.judging import RECORD_VERSION, collect, judge
from qteach.marking.question import Question
from qteach.student import history
from qteach.student.identity import student_text
from qteach.student.lenient import be_lenient
from qteach.student.stale import forget_on_rerun


class _Mark(float):
    """nbgrader reads a mark from its printed form, which `%precision` would round."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(float(self)))


class _NoSuchQuestion(ValueError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback, which would bury the list of names."""
        return str(self).splitlines()


class Assignment:
    """An assignment as one notebook sees it. Answers are read from the notebook's variables.

    Parameters
    ----------
    name : str
        Such as "ps07".
    hints, solutions : bool, default True
        Whether `hint` and `solution` give their help.
    editions : dict, optional
        By question, its edition in this notebook. A question that is not named is in its first.

    Examples
    --------
    >>> from qteach import Assignment
    >>> ps01 = Assignment("ps01")
    >>> departures, mean_wait, mean_response = [6, 11, 12, 17], 2.25, 5.25
    >>> ps01.check("first_check")
    ✓ Correct: 3 of 3 marks
    ✓ departures: Right.
    ✓ mean_wait: Right.
    ✓ mean_response: Right.
    """

    def __init__(
        self,
        name: str,
        *,
        hints: bool = True,
        solutions: bool = True,
        editions: Mapping[str, int] | None = None,
    ) -> None:
        self._name = name
        self._questions = questions(name, editions or {})
        self._hints, self._solutions = flag(hints, "hints"), flag(solutions, "solutions")
        self._hints_given: dict[str, int] = {}
        self._shown_for: dict[str, str] = {}
        self._hidden: dict[str, str] = {}
        self._folder = enclosing_folder()
        self._shell = get_ipython()
        self._variables = sys._getframe(1).f_globals
        if self._shell is not None:
            names = {part.name for q in self._questions.values() for part in q.parts}
            forget_on_rerun(self._shell, names)
            if os.environ.get("NBGRADER_EXECUTION"):
                be_lenient(self._shell)
        self._student()  # a computed text is kept as it is now

    def numbers(self, key: str) -> SimpleNamespace:
        """Show the student's own numbers for a question, and return them.

        Parameters
        ----------
        key : str
            The question's name, as in its check cell.

        Returns
        -------
        SimpleNamespace
            The numbers, under the names shown beside them.
        """
        question, student = self._question(key), self._student()
        numbers = question.numbers(student)
        self._shown_for[key] = normalise(student)
        title = f"Numbers for {student.strip()}"
        if not normalise(student):
            title = 'Default numbers. For your own, run the first cell with student = "your name".'
        self._show(numbers_display(question, numbers, key, title))
        # So that practice steers clear of these numbers.
        for note in history.record(self._folder, lambda past: past.add_student(student)):
            print(note)
        own = SimpleNamespace(**{name: numbers[name] for name in question.labels})
        # The table calls them by the question's key, whatever name the notebook gives them.
        if isinstance(self._variables.get(key, own), SimpleNamespace):
            self._variables[key] = own
        return own

    def check(self, key: str, *, out_of: float | None = None) -> None:
        """Mark a question, and say why each wrong part is wrong.

        Parameters
        ----------
        key : str
            The question's name, as in its check cell.
        out_of : float, optional
            The cell's points, if an instructor has changed them.
        """
        question, student = self._question(key), self._student()
        if not question.parts:
            self._say("This question is marked by a person, against its rubric.")
            return
        grading = os.environ.get("NBGRADER_EXECUTION")
        hidden = self._hidden.get(key, "" if grading else None)
        answers = collect(question, self._variables, hidden)
        verdict = judge(question, student, answers, hidden, out_of)

        notes = []
        if self._shown_for.get(key, normalise(student)) != normalise(student):
            notes.append(
                "`student` has changed since your numbers were shown. Run that cell again."
            )
        if self._hints and not verdict.right and not grading:
            notes.append(f'For a hint, run `{self._name}.hint("{key}")` in a new cell.')
        notes += history.record(self._folder, lambda past: past.add_checks(student, [verdict]))
        record = {
            "version": RECORD_VERSION,
            "assignment": self._name,
            "question": key,
            "edition": question.edition,
            "student": student,
            "hidden": hidden,
            "out_of": verdict.out_of,
            "answers": answers,
        }
        shown = verdict_display(verdict, notes)
        self._show(shown, qlib=record)

        if grading:
            # A test cell with no result gets full marks, so the mark is sent as the cell's result
            # outright: a returned value is lost if the notebook has turned results off.
            sys.displayhook(_Mark(verdict.marks))
            if grading == "validate" and not verdict.right:
                # Validate quotes stderr. nbgrader has read the mark by then.
                print(shown["text/plain"], file=sys.stderr)

    def hint(self, key: str) -> None:
        """Show one more hint each time.

        Parameters
        ----------
        key : str
            The question's name, as in its check cell.
        """
        hints = self._question(key).hints
        if not self._hints:
            self._say("Hints are turned off for this assignment.")
            return
        count = self._hints_given[key] = min(self._hints_given.get(key, 0) + 1, len(hints))
        lines = [f"**Hint {n + 1} of {len(hints)}.** {hints[n]}" for n in range(count)]
        if count < len(hints):
            lines.append("*Run this cell again for the next hint.*")
        elif self._solutions:
            lines.append(f'*For the worked solution, run* `{self._name}.solution("{key}")`.')
        self._say("\n\n".join(lines))

    def solution(self, key: str) -> None:
        """Show the worked solution for the student's own numbers.

        Parameters
        ----------
        key : str
            The question's name, as in its check cell.
        """
        question = self._question(key)
        if not self._solutions:
            self._say("Worked solutions are turned off for this assignment.")
            return
        working = question.solution(question.work(question.numbers(self._student())))
        self._say(f"**Worked solution: {question.title}**\n\n{cleandoc(working)}")

    def hide_inputs(self, key: str, *, seed: str) -> None:
        """For hidden tests: choose the further inputs on which `check` tries a function.

        Parameters
        ----------
        key : str
            The question's name, as in its check cell.
        seed : str
            Any text that students do not know.
        """
        self._hidden[self._question(key).key] = seed

    def _question(self, key: str) -> Question:
        if isinstance(key, str) and key in self._questions:
            return self._questions[key]
        # Without its quotes, a question's name is the variable that holds its numbers.
        slip = f"{self._name} has no question {key!r}."
        if isinstance(key, SimpleNamespace):
            slip = "The name of a question needs quotes round it."
        known = [f'{n}. "{q.key}": {q.title}' for n, q in enumerate(self._questions.values(), 1)]
        raise _NoSuchQuestion("\n  ".join([f"{slip} Give one of these names:", *known]))

    def _student(self) -> str:
        return student_text(self._variables)

    def _say(self, markdown: str) -> None:
        self._show({"text/markdown": markdown, "text/plain": markdown})

    def _show(self, forms: dict[str, str], **metadata: Any) -> None:
        if self._shell is None:
            print(forms["text/plain"])
        else:
            display(forms, raw=True, metadata=metadata)
