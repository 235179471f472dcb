"""Freeze the numbers of new questions and new editions: python tools/pin_questions.py

A pin that exists is never changed.
"""

import hashlib
import json
from collections.abc import Iterator

from qlib.exercises.catalogue import assignment_names, pins, pins_file, questions
from qlib.exercises.question import Question


def editions(question: Question) -> Iterator[Question]:
    if question.previous:
        yield from editions(question.previous)
    yield question


def numbers_hash(question: Question) -> str:
    """Of the default numbers and those of 200 students."""
    drawn = [question.numbers(student) for student in ["", *(f"student {n}" for n in range(200))]]
    return hashlib.sha256(json.dumps(drawn).encode()).hexdigest()[:12]


def main() -> None:
    for name in assignment_names():
        pinned = pins(name)
        for key, newest in questions(name).items():
            for question in list(editions(newest))[len(pinned.get(key, [])) :]:
                if question.draw:
                    pin = {"numbers": numbers_hash(question), "filters": question.listed_mistakes()}
                    pinned.setdefault(key, []).append(pin)
                    print(f"Pinned edition {question.edition} of {key}.")
        lines = [
            f' "{key}": [\n  ' + ",\n  ".join(map(json.dumps, entries)) + "\n ]"
            for key, entries in pinned.items()
        ]
        pins_file(name).write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())


if __name__ == "__main__":
    main()
