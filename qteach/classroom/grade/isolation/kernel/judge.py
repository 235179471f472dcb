"""The judge: marks collected data in a process in which no student's code ever runs."""

from dataclasses import asdict
from typing import Any

from qteach.bank.catalogue import questions
from qteach.marking.feedback import verdict_display
from qteach.marking.judging import judge


class Judge:
    def begin(self, memory: int) -> dict[str, Any]:
        return {}

    def judge(
        self,
        assignment: str,
        key: str,
        student: str,
        answers: Any,
        hidden: str,
        out_of: float,
        edition: int = 1,
    ) -> dict[str, Any]:
        question = questions(assignment, {key: edition})[key]
        verdict = judge(question, student, answers, hidden, out_of)
        return {
            "marks": verdict.marks,
            "findings": [asdict(finding) for finding in verdict.findings],
            "shown": verdict_display(verdict, []),
        }
