"""explain and draw on Markov chains."""

from itertools import combinations

import numpy as np
import pytest

import qlib
from qlib import MarkovChain, ModelError, Queue, markov_chain
from tests.qlib.examples import LOOP, TWO

WEATHER = MarkovChain(
    probabilities=[[0.7, 0.2, 0.1], [0.3, 0.4, 0.3], [0.2, 0.3, 0.5]],
    states=["sun", "<b>$x_1$", "rain"],
)
RING = MarkovChain(rates=[[0, 1, 0], [0, 0, 2], [2, 0, 0]])
CLASSES = qlib.Network(
    [qlib.Station("desk")],
    [qlib.CustomerClass(n, service_rates=[r], arrival_rates=[1]) for n, r in (("A", 2), ("B", 5))],
)


def random_chain(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(3, 10))
    weights = rng.integers(1, 9, (size, size)) * (rng.random((size, size)) < 0.3) + np.eye(size)
    return MarkovChain(probabilities=weights / weights.sum(axis=1, keepdims=True))


@pytest.mark.parametrize(
    ("model", "lines"),
    [
        (RING, ["2π(1) = π(0)", "π(0) = (1 + 1/2 + 1/2)^(-1) = 1/2", "not reversible"]),
        (WEATHER, ["π_1 = (7/10)π_1 + (3/10)π_2 + (1/5)π_3", "21/46"]),
        (MarkovChain.birth_death([3, 3], [2, 4]), ["3π(1) = 4π(2)", "8/29", "is reversible"]),
        (MarkovChain.birth_death([2] * 2000, [1] * 2000), ["2π(1999) = π(2000)", "0.5"]),
        (MarkovChain(probabilities=np.eye(2)), ["no single stationary distribution"]),
        (MarkovChain(rates=[[0, 1], [0, 0]]), ["Transient", "π(1) = 1"]),
        (LOOP, ["4π(0,3) = (16/3)π(1,2)", "201/175"]),
        (Queue("M/E2/1/2", 1, 2), ["phase of service", "4π(2,2) = π(1,2) + 4π(2,1)", "16/25"]),
        (TWO, ["3π(0,0) = (8/3)π(0,1) + 2π(1,0)", "was cut at"]),
        (CLASSES, ["A B", "0.9667"]),  # Pollaczek and Khinchine: 0.29 / 0.3
        (Queue("M/M/1", 2, 1), ["no steady state"]),
    ],
)
def test_derivations(model, lines):
    page = qlib.explain(model, "ctmc")
    assert [line for line in lines if line not in repr(page)] == []
    assert "<b>" not in page._repr_markdown_() and "$x" not in page._repr_markdown_()


@pytest.mark.slow
@pytest.mark.parametrize(
    "chain",
    [
        WEATHER,
        markov_chain(Queue("M/M/2/5", 3, 2)),
        markov_chain(TWO, up_to=3),
        markov_chain(qlib.closed_network(2, [1, 2, 3], visits=[1, 2, 1])),
        markov_chain(CLASSES, up_to=3),
        MarkovChain(rates=[[0]]),
        *map(random_chain, range(4)),
    ],
)
def test_every_state_and_rate_is_drawn_and_none_overlap(chain):
    figure = qlib.draw(chain).figure
    texts, matrix = figure.axes[0].texts, chain.matrix()
    assert sum(text.get_gid() == "state" for text in texts) == len(chain.states)
    assert sum(text.get_gid() == "rate" for text in texts) == (matrix > 0).sum()
    boxes = [text.get_window_extent() for text in texts]
    assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_long_row_is_shortened_and_a_large_grid_refused():
    picture = qlib.draw(MarkovChain.birth_death([1] * 500, range(1, 501)))
    names = [text.get_text() for text in picture.figure.axes[0].texts if text.get_gid() == "state"]
    assert names == ["0", "1", "2", "3", "4", "⋯", "499", "500"]
    assert "from 5 to 498" in picture.alt and "From 500: to 499 at rate 500." in picture.alt
    with pytest.raises(ModelError, match="100 states"):
        qlib.draw(markov_chain(TWO, up_to=20))
