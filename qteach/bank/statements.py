"""The words of a question: its statement, and the label of each answer."""

import re

from qteach.bank.catalogue import listings, load, read
from qteach.marking.question import Question


def in_place(text: str, assignment: str, keys: list[str]) -> str:
    """Fill in [[assignment]], and [[key]] for another question."""

    def named(link: re.Match[str]) -> str:
        if (key := link[1]) == "assignment":
            return assignment
        return f"question {keys.index(key) + 1}" if key in keys else f"“{load(key).title}”"

    return re.sub(r"\[\[([a-z]\w*)\]\]", named, text)


def text(key: str) -> str:
    """The statement without its heading."""
    return read(key, "statement.md").partition("\n")[2].strip()


def title(assignment: str) -> str:
    return listings()[assignment].title.partition(": ")[2]


def statement(assignment: str, question: Question) -> str:
    """For practice: without links, which work only from the notebook."""
    markdown = in_place(text(question.key), assignment, [])
    return re.sub(r"\[([^\]]*)\]\(\.\./[^)]*\)", r"\1", markdown)


def answer_labels(question: Question) -> dict[str, str]:
    """By part, the comment on its line of the answer cell; failing that, its name."""
    lines = read(question.key, "answer.py")
    comments = dict(re.findall(r"^(\w+) = \.\.\. +# *(.+)$", lines, re.MULTILINE))
    return {p.name: comments.get(p.name, p.name.replace("_", " ")) for p in question.parts}
