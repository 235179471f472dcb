"""Derivations for the models beyond BCMP, against sums done by hand."""

import pytest

import qlib

STAR = [[0, "1/2", "1/2"], [1, 0, 0], [1, 0, 0]]
RING = qlib.BlockingNetwork(2, [1, 2, 3], [[0, 1, 0], [0, 0, 1], [1, 0, 0]], [1, 1, 1])


@pytest.mark.parametrize(
    ("model", "lines"),
    [
        (
            qlib.GNetwork([1, 2], [2, 3], negative_routing=[[0, 1], [0, 0]]),
            ["λ^-_2 = 2ρ_1", "\n1 0.5 0.6667\n2 0.5 0.5\nsolution 1/2 1/2", "R = 2/3"],
        ),
        (  # ρ = 1/(1 + ρ), the golden ratio
            qlib.GNetwork([1], [1], negative_routing=[[1]]),
            ["\n2 0.5\n3 0.6667\n4 0.6\n5 0.625\n", "solution 0.618\n"],
        ),
        (qlib.BatchNetwork([3], [4], batch_sizes=[2]), ["3 = 4(ρ_1 + ρ_1^2)", "solution 1/2"]),
        (
            qlib.ThrottledNetwork([2], [1], admission=[1, 0.5], window=3),
            ["\n3 1/4 8 2\n", "G = 1 + 2 + 2 + 2 = 7", "g(N) = 3/7", "R = (12/7)/(6/7) = 2"],
        ),
        (
            qlib.ThrottledNetwork([1], [1], admission=[1, 0.5]),
            ["G = 1 + 1 + 1/2 + 1/4 + 1/8 + 1/16 + … = 3"],
        ),
        (  # (2, 0, 0), (1, 1, 0), (1, 0, 1) and (0, 1, 1) weigh 4, 2, 1 and 1/2
            qlib.BlockingNetwork(2, [1, 1, 2], STAR, [None, 1, 1]),
            ["v_1 = 2,", "w(n) = 15/2", "π(2, 0, 0) = 4/(15/2) = 8/15"],
        ),
        (  # the branch is full for 3/4 of the time
            qlib.AdaptiveNetwork(3, [3, 1], [1]),
            ["F = k - 2", "π(3, 0) = (1/3)/(4/3) = 1/4", "L_1 = 2 · 3/4 + 3 · 1/4 = 9/4"],
        ),
        (  # two M/M/1 queues, both empty for 3/4 · 1/2 of the time
            qlib.ConcurrentQueue([1, 2], 4, 2),
            ["= 1 + 4/3 + (5/12)/(5/4) = 8/3", "L = 1/3 + 1 = 4/3"],
        ),
    ],
)
def test_the_steps_have_the_models_numbers(model, lines):
    words = "\n".join(" ".join(line.split()) for line in str(qlib.explain(model)).splitlines())
    assert [line for line in lines if line not in words] == []
    assert "\\" not in words


@pytest.mark.parametrize(
    "model",
    [
        qlib.GNetwork([3], [2], negative_arrival_rates=[1], names=["$<b>"]),
        qlib.BatchNetwork([4], [2], batch_sizes=[2], names=["$<b>"]),
        qlib.ThrottledNetwork([2], [1], admission=[1, 0.5], names=["$<b>"]),
        qlib.ConcurrentQueue([1], 1, 2, names=["$<b>"]),
    ],
)
def test_it_ends_at_the_overload(model):
    page = qlib.explain(model)
    assert "'$<b>' is overloaded" in str(page).splitlines()[-1]
    assert "<b>" not in page._repr_markdown_()


def test_other_methods():
    # The free place goes round backwards, and stays for 1/3, 1/2 and 1.
    assert "π(1,0,1) = 3 π(0,1,1)" in str(qlib.explain(RING, "ctmc"))
    with pytest.raises(qlib.ModelError, match="reversible routing"):
        qlib.explain(RING)
    with pytest.raises(qlib.ModelError, match="special rule"):
        qlib.explain(RING, "mva")
