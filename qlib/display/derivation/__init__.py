"""``explain``: a model's solution, step by step, as one would write it by hand."""

from __future__ import annotations

from qlib.display.derivation.network import explain_network
from qlib.display.derivation.page import Derivation
from qlib.display.derivation.queue import explain_queue
from qlib.models.beyond.base import BeyondModel
from qlib.models.markov import MarkovChain
from qlib.models.numbers import wide_decimals
from qlib.models.queue import Model, Queue, check_model
from qlib.solvers.dispatch import read_method
from qlib.solvers.single.queues import needs_chain

__all__ = ["explain"]


def explain(model: Model | BeyondModel | MarkovChain, method: str = "auto") -> Derivation:
    """The derivation of a model's measures by ``method``, in fractions while they are short.

    Long lists and long recursions are shortened. For an overloaded model it ends where the
    overload shows.
    """
    if read_method(method) == "auto" and isinstance(model, Queue) and needs_chain(model):
        method = "ctmc"
    if isinstance(model, MarkovChain) or read_method(method) == "ctmc":
        from qlib.display.derivation.markov import explain_markov  # it loads scipy

        return explain_markov(model, read_method(method))
    if isinstance(model, BeyondModel):
        from qlib.display.derivation.beyond import explain_beyond

        with wide_decimals():
            return explain_beyond(model, read_method(method))
    check_model(model, "explain")
    with wide_decimals():
        if isinstance(model, Queue):
            return explain_queue(model, read_method(method))
        return explain_network(model, read_method(method))
