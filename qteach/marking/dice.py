"""Repeatable draws from a piece of text.

Released numbers must never change, and neither Python nor numpy promises that its generators
will not. SHA-256 is the same everywhere, so every draw is a hash of the seed and a counter.
"""

import hashlib
import json
import unicodedata
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def normalise(student: str) -> str:
    """The form of a student's text that seeds their numbers."""
    folded = unicodedata.normalize("NFKC", student).casefold()
    return unicodedata.normalize("NFKC", folded).strip()


class Dice:
    """A stream of choices that depends on the seed and on nothing else."""

    def __init__(self, *seed: str) -> None:
        self._seed = seed
        self._throws = 0

    def pick(self, options: Sequence[T]) -> T:
        self._throws += 1
        digest = hashlib.sha256(json.dumps([*self._seed, self._throws]).encode("ascii")).digest()
        return options[int.from_bytes(digest, "big") % len(options)]

    def picks(self, options: Sequence[T], count: int) -> list[T]:
        return [self.pick(options) for _ in range(count)]
