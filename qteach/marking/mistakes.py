"""The wrong methods that students use, and what to tell them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

Method = Callable[..., Any]


@dataclass(frozen=True)
class Mistake:
    """A wrong method that students use. Several forms of one mistake share its name."""

    name: str
    section: str
    message: str
    method: Method = field(default=lambda v: None, repr=False)
    carries: bool = False
    after: str | None = None

    def __call__(self, method: Method, *, carries: bool = False, after: str | None = None) -> Self:
        """This mistake as it is made in one part. If it `carries`, later parts know it too.

        `after` names a mistake of an earlier part that becomes this one when it is carried on
        correctly. The two are one error, and it is charged once.
        """
        return replace(self, method=method, carries=carries, after=after)


class Mistakes:
    """A question's own mistakes by name, each as the section to reread and the message.

    After `WRONG = Mistakes(no_returns="7.3: Some doors come back.")`, a part can list
    `WRONG.no_returns(lambda v: v.gamma)`.
    """

    def __init__(self, **texts: str) -> None:
        for name, text in texts.items():
            if not (found := re.fullmatch(r"(\d+\.\d+): (.+)", text, re.DOTALL)):
                raise ValueError(f"Begin the mistake {name} with its section, as in '7.3: You'.")
            setattr(self, name, Mistake(name, found[1], found[2]))

    def __getattr__(self, name: str) -> Mistake:
        raise AttributeError(f"No mistake is named {name}. There are: {', '.join(vars(self))}.")
