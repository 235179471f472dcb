"""Freeze the numbers of new questions and new editions: python tools/pin_questions.py

A pin that exists is never changed.
"""

import hashlib
import json
from collections.abc import Iterator

from qteach.bank.catalogue import bank_folder, listings, load, pins
from qteach.marking.question import Question


def editions(question: Question) -> Iterator[Question]:
    if question.previous:
        yield from editions(question.previous)
    yield question


def numbers_hash(question: Question) -> str:
    """Of the default numbers and those of 200 students."""
    drawn = [question.numbers(student) for student in ["", *(f"student {n}" for n in range(200))]]
    return hashlib.sha256(json.dumps(drawn).encode()).hexdigest()[:12]


def main() -> None:
    for key in (key for listing in listings().values() for key in listing.questions):
        pinned = pins(key)
        for question in list(editions(load(key)))[len(pinned) :]:
            if question.draw:
                pin = {"numbers": numbers_hash(question), "filters": question.listed_mistakes()}
                pinned.append(pin)
                text = "[\n" + ",\n".join(map(json.dumps, pinned)) + "\n]\n"
                (bank_folder() / key / "pin.json").write_bytes(text.encode())
                print(f"Pinned edition {question.edition} of {key}.")


if __name__ == "__main__":
    main()
