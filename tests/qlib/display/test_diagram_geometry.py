"""Diagrams as matplotlib renders them: nothing collides, and the wires lead where they should."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import qlib
from qlib.display.diagram import Diagram
from qlib.display.style import new_figure

pytestmark = pytest.mark.slow

pytestmark = pytest.mark.filterwarnings("error")

NAMES = [
    "cpu",
    "a station with a name so long that it needs more than three lines",
    "$x^2$ or $\\frac",
    "<b>&amp;",
    "数据库服务器",
    "Очередь",
    "שלום\tก\x00",
    "W" * 40,
]
KINDS = [
    *[{}] * 5,
    {"servers": 2},
    {"servers": 3, "capacity": 7},
    {"servers": 16},
    {"discipline": "IS"},
    {"discipline": "PS", "capacity": 100},
    {"discipline": "RR", "quantum": 0.125},
    {"speeds": [1, 1.5, 1.75, 1.875, 2]},
]


def random_rows(rng, size, closed):
    weights = rng.integers(1, 9, (size, size)) * (rng.random((size, size)) < rng.random() ** 3)
    order = rng.permutation(size)
    weights[order, np.roll(order, 1)] += 1 if closed else rng.integers(0, 2, size)
    out = 0 if closed else rng.integers(1, 3, size) * (rng.random(size) < 0.5)
    totals = np.maximum(weights.sum(axis=1) + out, 1)
    divide = Fraction if rng.random() < 0.5 else lambda a, b: a / b
    return [[divide(int(w), int(t)) for w in row] for row, t in zip(weights, totals, strict=True)]


def random_class(rng, name, size):
    closed, rates = rng.random() < 0.4, rng.integers(1, 200, size) / 8
    entries = [1, *(rng.random(size - 1) < 0.25).astype(int)]
    how = rng.choice(["routing", "visits", "route"], p=[0.7, 0.1, 0.2])
    if how == "route":
        moves = [0, *rng.integers(0, size, rng.integers(0, 6))]
        entries = [1] + [0] * (size - 1)
    else:
        moves = random_rows(rng, size, closed) if how == "routing" else rng.integers(1, 9, size)
    who = {"population": 5} if closed else {"arrival_rates": entries}
    return qlib.CustomerClass(name, service_rates=rates, **who, **{how: moves})


def random_network(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 9))
    names = rng.permutation(NAMES).tolist() if seed % 3 == 0 else list("12345678")
    stations = [qlib.Station(name, **rng.choice(KINDS)) for name in names[:size]]
    if seed % 10 == 1:  # class switching
        places = [(i, r) for i in range(min(size, 4)) for r in range(2)]
        rows = random_rows(rng, len(places), closed=True)
        routing = {
            a: dict(zip(places, row, strict=True)) for a, row in zip(places, rows, strict=True)
        }
        classes = [
            qlib.CustomerClass(n, service_rates=[2] * size, population=1) for n in NAMES[1:3]
        ]
        return qlib.Network(stations, classes, routing=routing)
    while True:
        count = rng.choice([1, 2, 3], p=[0.8, 0.15, 0.05])
        try:
            return qlib.Network(stations, [random_class(rng, n, size) for n in NAMES[:count]])
        except qlib.ModelError:  # some customers could never leave
            continue


def pieces(patch):
    """The separate lines of a patch, in pixels."""
    return patch.get_path().to_polygons(patch.get_transform(), closed_only=False)


def overlaps(boxes, others):
    a, b = np.reshape(boxes, (-1, 1, 4)), np.reshape(others, (1, -1, 4))
    return ((a[..., :2] < b[..., 2:]) & (b[..., :2] < a[..., 2:])).all(axis=2)


def bounds(points):
    return [*points.min(axis=0), *points.max(axis=0)]


def check_clear(figure):
    (axes,) = figure.axes
    texts = [text for text in axes.texts if text.get_text()]
    labels = np.array([text.get_window_extent().extents for text in texts])
    stations, heads, segments = [], [], []
    for patch in axes.patches:
        lines = pieces(patch)
        if patch.get_gid().startswith("wire"):
            segments += [np.stack([line[:-1], line[1:]], axis=1) for line in lines]
        elif patch.get_gid().startswith("head"):
            heads += [bounds(line) for line in lines]
        else:  # a station, once in each panel
            stations += [bounds(line) for line in lines]
    ends = np.concatenate(segments)
    wires = np.hstack([ends.min(axis=1), ends.max(axis=1)])
    clashes = overlaps(labels, labels) & ~np.eye(len(labels), dtype=bool)
    stroke = np.array([-1, -1, 1, 1]) * figure.dpi / 72 * 0.6
    for others in (stations, heads, wires):
        clashes = np.hstack([clashes, overlaps(labels, others + stroke)])
    assert [t.get_text() for t, row in zip(texts, clashes, strict=True) if row.any()] == []

    # A wire starts on the rim of a round server, which lies a little inside its box.
    stations = np.array(stations)
    inset = 0.3 * (stations[:, 2:] - stations[:, :2]).min(axis=1, keepdims=True)
    bodies = (stations + inset * [1, 0.1, -1, -0.1])[inset[:, 0] > 1]
    assert not overlaps(wires, bodies + np.array([0, 0, -1, 0]) * inset[inset > 1][:, None]).any()

    for axis in (0, 1):  # no two straight pieces run along each other
        length = wires[:, 2 + axis] - wires[:, axis]
        straight = wires[(wires[:, 3 - axis] - wires[:, 1 - axis] < 0.01) & (length > 12)]
        pad = np.array([5, -5, -5, 5]) * (0.5 if axis == 0 else -0.5)
        assert overlaps(straight + pad, straight + pad).sum() == len(straight)

    everything = np.vstack([labels, stations, heads, wires])
    assert (everything[:, :2] > 0).all()
    assert (everything[:, 2:] < figure.bbox.size).all()


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_nothing_collides_in_random_networks(first):
    for seed in range(first, first + 50):
        try:
            check_clear(qlib.draw(random_network(seed)).figure)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}") from error


def test_the_check_notices_a_misplaced_label():
    figure = qlib.draw(qlib.Queue("M/M/1", 1, 2)).figure
    (label,) = [text for text in figure.axes[0].texts if text.get_text() == "λ = 1"]
    label.set_y(label.get_position()[1] - 8)
    with pytest.raises(AssertionError, match="λ = 1"):
        check_clear(figure)


def test_all_64_routes_with_awkward_names(caplog):
    routing = np.arange(1, 65).reshape(8, 8) / 700
    picture = qlib.draw(qlib.open_network([1] * 8, [2] * 8, routing, names=NAMES))
    picture.figure.canvas.draw()
    check_clear(picture.figure)
    assert not caplog.records


@pytest.mark.parametrize("notation", ["M/M/1", "D/E3/2/10", "M/M/16/20/30/LCFS", "M/D/inf/5"])
def test_nothing_collides_in_a_queue(notation):
    check_clear(qlib.draw(qlib.Queue(notation, "22/7", 1e-5)).figure)


@pytest.mark.parametrize("inches", [(3, 1.5), (9, 5)])
def test_long_numbers_and_notes_stay_clear_in_any_axes(inches):
    def network(p, rate):
        return qlib.open_network([rate, 2], [rate, 8], [[p, p], [p, p]])

    diagram, figure = Diagram(network(0.25, 1), notes=["", ""]), new_figure(*inches, layout=None)
    diagram.draw(figure.add_axes((0, 0, 1, 1)))
    diagram.update(network(Fraction(1234, 98765), 1.234e-7), notes=["overloaded " * 3, "ρ = 1"])
    labels = [text.get_window_extent().extents for text in figure.axes[0].texts]
    assert overlaps(labels, labels).sum() == len(labels)
    if inches[0] > 3:
        check_clear(figure)


def routes_read_off(figure):
    """Follow the wire under each probability, both ways, as a reader would."""
    (axes,) = figure.axes
    patches = {patch.get_gid(): patch for patch in axes.patches}
    lines = pieces(patches["wire-0"])
    symbols = {int(g[8:]): p.get_window_extent() for g, p in patches.items() if "station" in g}

    def distance(line, point):
        a, step = line[:-1], np.diff(line, axis=0)
        share = ((point - a) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-9)
        return np.hypot(*(a + share.clip(0, 1)[:, None] * step - point).T).min()

    def follow(k):
        start = lines[k][0]
        for i, box in symbols.items():
            if box.padded(12).contains(*start) and start[0] < box.x1 + 1:
                return ("from" if start[0] > box.x0 else "to"), i
        return follow(next(j for j in reversed(range(k)) if distance(lines[j], start) < 1))

    found = Counter()
    for text in axes.texts:
        if text.get_text().startswith("0."):
            box = text.get_window_extent()
            spot = np.array([(box.x0 + box.x1) / 2, box.y0 - 8])
            ends = dict(follow(k) for k, line in enumerate(lines) if distance(line, spot) < 5)
            found[ends["from"], ends.get("to"), float(text.get_text())] += 1
    return found


@pytest.mark.parametrize("seed", range(12))
def test_each_wire_joins_the_stations_that_its_probability_belongs_to(seed):
    rng = np.random.default_rng(seed)
    size = 8 if seed == 0 else int(rng.integers(2, 9))
    thousandths = rng.permutation(np.arange(1, 101))[: size**2].reshape(size, size)
    thousandths *= rng.random((size, size)) < (1 if seed == 0 else 0.3)
    expected = Counter((i, j, p / 1000) for (i, j), p in np.ndenumerate(thousandths) if p)
    expected.update(
        (i, None, (1000 - n) / 1000) for i, n in enumerate(thousandths.sum(axis=1)) if n
    )
    network = qlib.open_network([1] + [0] * (size - 1), [2] * size, thousandths / 1000)
    assert routes_read_off(qlib.draw(network).figure) == expected
