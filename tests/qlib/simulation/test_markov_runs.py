"""simulate on a MarkovChain."""

import numpy as np
import pytest

import qlib
from qlib import MarkovChain, ModelError

LINE = MarkovChain.birth_death([3, 3], [2, 4])
WEATHER = MarkovChain(probabilities=[[0.7, 0.2, 0.1], [0.3, 0.4, 0.3], [0.2, 0.3, 0.5]])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chain", "weights"), [(LINE, [8, 12, 9]), (WEATHER, [21, 13, 12])], ids=["rates", "steps"]
)
def test_intervals_cover(chain, weights):
    pi, hits = np.divide(weights, sum(weights)), []
    for seed in range(150):
        run = qlib.simulate(chain, 2_000, seed)
        (low, high), (least, most) = run.interval("probabilities"), run.interval("mean")
        hits.append([*((low <= pi) & (pi <= high)), least <= pi @ [0, 1, 2] <= most])
    assert 0.91 < np.mean(hits) < 0.985


def test_the_path_is_the_run():
    run = qlib.simulate(LINE, 1_000, seed=3, warmup=0, record=True, start=2)
    times, states = run.path
    assert (times[0], states[0], len(times)) == (0, 2, 1_001) and (abs(np.diff(states)) == 1).all()
    assert np.bincount(states[:-1], np.diff(times)) / times[-1] == pytest.approx(run.probabilities)
    again = qlib.simulate(LINE, 1_000, seed=3, warmup=0, start=2)
    assert (again.probabilities == run.probabilities).all()
    with pytest.raises(ModelError, match="record=True and seed=3"):
        _ = again.path


def test_runs_that_say_little_say_so():
    dying = MarkovChain(rates={"up": {"down": 1}, "down": {}})
    run = qlib.simulate(dying, seed=1, warmup=0, record=True)
    assert run.probability("down") == 1 and list(run.path.states) == ["up", "down"]
    ruin = MarkovChain(probabilities=[[1, 0, 0], [0.5, 0, 0.5], [0, 0, 1]])
    with pytest.raises(ModelError, match="2 closed classes"):
        qlib.simulate(ruin, 100, seed=1, start=1).interval("probabilities")
    apart = MarkovChain.birth_death([1, 1e-9, 1], [1, 1e-9, 1])
    assert "never visited 2" in qlib.simulate(apart, 5_000, seed=1).notes[-1]
    slow = MarkovChain.birth_death([1] * 200, [1] * 200)
    assert "too short" in qlib.simulate(slow, 5_000, seed=1).notes[0]
    assert "± ∞" in repr(qlib.simulate(LINE, 1, seed=1))
