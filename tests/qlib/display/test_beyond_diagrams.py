"""Diagrams of the models beyond BCMP."""

import pytest

import qlib
from qlib.display.diagram import Diagram
from qlib.display.style import new_figure
from tests.qlib.display.test_diagram_geometry import check_clear

STAR = [[0, "1/2", "1/2"], [1, 0, 0], [1, 0, 0]]


def shop(rate):
    routing, negative = [[0, "1/2"], ["1/4", 0]], [[0, "1/3"], [0, 0]]
    return qlib.GNetwork(
        [2, 0], [3, 4], routing, negative_arrival_rates=[rate, 0], negative_routing=negative
    )


@pytest.mark.parametrize(
    ("model", "labels"),
    [
        (shop(5), ["γ₁⁺ = 2", "γ₁⁻ = 5", "p⁻ = 1/3", "1/6"]),
        (
            qlib.ThrottledNetwork([3, 1], [4, 2], admission=[1, "1/2"], window=5),
            ["γ = 4", "let in: 3/4 · g(N)", "g(0) = 1; g(N) = 1/2 for N = 1 to 4; g(5) = 0."],
        ),
        (qlib.AdaptiveNetwork(5, [4, 1, 2], [1, 3]), ["(3 − n₃)/F", "1 place"]),
        (qlib.BlockingNetwork(4, [3, 1, 2], STAR, [None, 2, 1]), ["capacity 2", "1/2"]),
        (
            qlib.BatchNetwork([3, 0], [2, 1], [[0, 1], ["1/5", 0]], batch_sizes=[3, 2]),
            ["batch size 3", "if not full", "1/5 if full", "4/5 if full, 1 if not"],
        ),
        (qlib.ConcurrentQueue([1, 2, 3, 4], 9, 2, names=["$a", *"bcd"]), ["λ₄ = 4", "class $a"]),
    ],
)
def test_picture_and_alt_text_show_the_special_rule(model, labels):
    picture = qlib.draw(model)
    check_clear(picture.figure)
    assert set(labels) <= {text.get_text() for text in picture.figure.axes[0].texts}
    assert all(label in picture.alt for label in labels)


def test_negative_wires_are_dashed_and_their_rates_can_change():
    diagram, axes = Diagram(shop(1)), new_figure(6, 3, layout=None).add_subplot()
    diagram.draw(axes)
    styles = {patch.get_gid(): patch.get_linestyle() for patch in axes.patches}
    assert styles["wire-0"] == "solid" != styles["wire-1"]
    diagram.update(shop(7))
    assert "negative customers to station 1 (γ₁⁻ = 7)" in diagram.alt


def test_too_many_negative_routes_are_refused():
    with pytest.raises(qlib.ModelError, match="routes"):
        qlib.draw(qlib.GNetwork([1] * 15, [2] * 15, negative_routing=[["1/15"] * 15] * 15))
