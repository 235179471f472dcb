"""What a diagram says, and how a live one changes."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex

import qlib
from qlib import CustomerClass, Network, Station
from qlib.display.diagram import Diagram
from qlib.display.style import new_figure

pytestmark = pytest.mark.filterwarnings("error")

TWO = qlib.open_network([1, 2], [8, 8], [["1/4", "1/2"], ["1/3", "1/3"]])


def written(figure):
    return sorted(text.get_text() for text in figure.axes[0].texts if text.get_text())


def labels(model):
    return written(qlib.draw(model).figure)


def test_the_two_queue_network_shows_its_numbers_and_no_others():
    stations = ["Station 1", "Station 2", "μ₁ = 8", "μ₂ = 8", "γ₁ = 1", "γ₂ = 2"]
    assert labels(TWO) == sorted([*stations, "1/4", "1/2", "1/4", "1/3", "1/3", "1/3"])
    picture = qlib.draw(TWO)
    assert picture.figure.get_figwidth() <= 8
    assert min(text.get_fontsize() for text in picture.figure.axes[0].texts) >= 9
    assert (
        "From station 1 they go to station 1 with probability 1/4, "
        "to station 2 with probability 1/2, out with probability 1/4."
    ) in picture.alt


def test_a_certain_route_has_no_label_and_an_overloaded_network_is_drawn():
    tandem = qlib.open_network([9, 0], [2, 3], [[0, 1], [0, 0]], names=["a", "b"])
    assert labels(tandem) == ["a", "b", "γ₁ = 9", "μ₁ = 2", "μ₂ = 3"]


def test_a_nearly_certain_route_is_not_shown_as_1():
    assert "0.99999" in labels(qlib.open_network([1], [2], [[0.99999]]))


def test_queues():
    assert labels(qlib.Queue("M/M/16/20", "1/3", 2)) == sorted(
        ["M/M/16/20 queue", "λ = 1/3", "μ = 2", "c = 16", "capacity 20", "lost if full"]
    )
    finite = labels(qlib.Queue("M/G/1/inf/5/PS", 3, service_time=qlib.Erlang(3, mean=2)))
    assert {"source", "λ = 3 each", "N = 5 in all", "Erlang-3, mean 2", "PS"} <= set(finite)
    assert "lost if full" not in finite


def test_visits_are_drawn_without_probabilities():
    picture = qlib.draw(qlib.closed_network(3, [8, 9], visits=[3, 4], names=["a", "b"]))
    notes = ["Closed network, N = 3", "v: visits per cycle. No routing is given."]
    numbers = ["v₁ = 3", "v₂ = 4", "μ₁ = 8", "μ₂ = 9"]
    assert written(picture.figure) == sorted(["a", "b", *notes, *numbers])
    assert "probability" not in picture.alt


def test_a_route_that_returns_has_step_numbers():
    job = CustomerClass("job", service_rates=[5, 5], arrival_rates=[1, 0], route=["A", "B", "A"])
    picture = qlib.draw(Network([Station("A"), Station("B")], [job]))
    assert {"step 1: γ₁ = 1", "step 2", "step 3"} <= set(written(picture.figure))
    assert "The route is station A, station B, station A, then out." in picture.alt


def test_classes_differ_in_colour_and_dashes_and_a_switch_is_named():
    web = CustomerClass("web", service_rates=[5], arrival_rates=[1])
    batch = CustomerClass("batch", service_rates=[2])
    routing = {("cpu", "web"): {("cpu", "batch"): 0.1}}
    figure = qlib.draw(Network([Station("cpu")], [web, batch], routing=routing)).figure
    assert {"web → batch: 0.1", "0.9", "web: μ₁ = 5", "batch: μ₁ = 2"} <= set(written(figure))
    one, other = (patch for patch in figure.axes[0].patches if "wire" in patch.get_gid())
    assert one.get_edgecolor() != other.get_edgecolor()
    assert one.get_linestyle() != other.get_linestyle()


def test_a_station_that_nobody_reaches_says_so():
    assert "never visited" in labels(qlib.open_network([1, 0], [2, 2], [[0, 0], [0.5, 0]]))


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_names_stay_text_in_every_format(tmp_path, ending):
    picture = qlib.draw(qlib.open_network([1, 1], [2, 2], names=[r"$\oops{$ <i>", "数据库"]))
    picture.save(tmp_path / f"diagram.{ending}")
    assert r"$\oops{$ <i>" in written(picture.figure)
    assert "数据库" in picture.alt


def test_refusals_are_quick_and_name_the_limit():
    spin = CustomerClass("spin", service_rates=[1], population=1, route=[0] * 13)
    for model, message in [
        ("M/M/1", "draw takes a model"),
        (qlib.open_network([1] * 31, [2] * 31), "31 stations.*at most 30"),
        (qlib.closed_network(1, [1] * 16, np.full((16, 16), 1 / 16)), "256 routes.*at most 200"),
        (Network([Station("a")], [spin]), "13 steps.*at most 12"),
    ]:
        with pytest.raises(qlib.ModelError, match=message):
            qlib.draw(model)


def feedback(p, onward=1, servers=1):
    return qlib.open_network([1, 0], [4, 5], [[0, onward], [p, 0]], servers=[servers, 1])


def live(model, **options):
    diagram = Diagram(model, **options)
    figure = new_figure(*diagram.size, layout=None)
    diagram.draw(figure.add_axes((0, 0, 1, 1)))
    return diagram, figure


def shapes(figure):
    with matplotlib.rc_context({"svg.hashsalt": "fixed"}):
        figure.savefig(file := io.StringIO(), format="svg", metadata={"Date": None})
    return file.getvalue()


def test_an_update_changes_only_the_artists_that_it_returns():
    diagram, figure = live(feedback(0.5), notes=["", ""])
    diagram.update(feedback(0))
    assert {"0", "1"} <= set(written(figure))
    spots = [text.get_position() for text in figure.axes[0].texts]
    for artist in diagram.changing:
        artist.set_visible(False)
    background = shapes(figure)

    changing = diagram.update(feedback(0.125), notes=["ρ = 0.29", None], fills=[None, "#ffaa00"])
    assert shapes(figure) == background
    assert [text.get_position() for text in figure.axes[0].texts] == spots
    assert {"0.125", "0.875", "ρ = 0.29"} <= set(written(figure))
    assert [to_hex(a.get_facecolor()) == "#ffaa00" for a in changing[:2]] == [False, True]
    assert "probability 0.125" in diagram.alt
    assert "ρ = 0.29" in diagram.alt


def test_an_update_looks_like_a_fresh_drawing():
    diagram, figure = live(feedback(0.75))
    diagram.update(feedback("1234/98765"))
    diagram.update(feedback(0.25))
    assert shapes(figure) == shapes(live(feedback(0.25))[1])


def test_a_station_may_fall_out_of_reach_and_servers_may_vary():
    diagram, figure = live(feedback(0.25, onward=0.5, servers=4))
    diagram.update(feedback(0.25, onward=0, servers=7))
    assert {"0", "1", "0.25", "0.75", "c = 7"} <= set(written(figure))


def test_an_update_that_does_not_fit_is_refused_and_changes_nothing():
    diagram, figure = live(feedback(0))
    before = written(figure), diagram.alt
    for model, options, message in [
        (feedback(0.5), {}, "route or a kind of station"),
        (feedback(0, servers=2), {}, "route or a kind of station"),
        (qlib.Queue("M/M/1", 1, 2), {}, "differ in their stations"),
        (feedback(0), {"notes": ["a", "b"]}, "no room for notes"),
        (feedback(0), {"fills": ["red"]}, "each of 2 stations"),
    ]:
        with pytest.raises(qlib.ModelError, match=message):
            diagram.update(model, **options)
    assert (written(figure), diagram.alt) == before
