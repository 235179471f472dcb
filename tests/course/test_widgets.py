"""Every widget of every chapter, with each control driven to both ends of its range."""

import importlib
import inspect
import pkgutil

import ipywidgets
import numpy as np
import pytest

import qlib
from qlib.display.style import new_figure
from qteach import figures
from qteach.figures import ch07, ch09
from qteach.figures.explorer import Explorer, slider


def all_widgets():
    for found in pkgutil.iter_modules(figures.__path__):
        module = importlib.import_module(f"{figures.__name__}.{found.name}")
        for name, function in inspect.getmembers(module, inspect.isfunction):
            makes_one = function.__annotations__.get("return") in ("Explorer", Explorer)
            if makes_one and function.__module__ == module.__name__ and name[0] != "_":
                yield pytest.param(function, id=f"{found.name}.{name}")


def ends(control):
    if isinstance(control, ipywidgets.Checkbox | ipywidgets.ToggleButton):
        return [False, True]
    if hasattr(control, "options"):
        return [o[1] if isinstance(o, tuple) else o for o in control.options]
    return [control.min, control.max]


def shown(explorer):
    return bytes(explorer.image.value), explorer.sentence


@pytest.mark.parametrize("make", list(all_widgets()))
def test_every_control_changes_the_picture_and_nothing_else(make):
    explorer, bystander = make(), make()
    first = shown(explorer)
    for name, control in explorer.controls.items():
        start, pictures = control.value, set()
        for value in ends(control):
            control.value = value
            assert explorer.image.layout.visibility is None, explorer.sentence
            assert "nan" not in explorer.sentence.split()
            pictures.add(shown(explorer)[0])
        assert len(pictures) == len(ends(control)), f"{name} leaves the picture unchanged"
        assert shown(bystander) == first
        control.value = start
        assert shown(explorer) == first, f"{name} leaves something behind"


@pytest.mark.parametrize("make", list(all_widgets()))
def test_corners_of_the_range(make):
    explorer, rng = make(), np.random.default_rng(1)
    for pick in (lambda n: 0, lambda n: -1, rng.integers, rng.integers):
        for control in explorer.controls.values():
            control.value = ends(control)[pick(len(ends(control)))]
        assert explorer.image.layout.visibility is None, explorer.sentence


def test_an_overloaded_help_desk_is_a_lesson():
    explorer = ch07.explore_routing()
    explorer.controls["p22"].value = 0.55
    assert explorer.sentence.startswith("No steady state. The traffic equations ask tech")


def test_the_population_widget_agrees_with_the_solver():
    explorer = ch09.explore_population()
    explorer.controls["clerks"].value = 40
    model = qlib.closed_network(40, ["1/12", 20, 10], visits=[1, 5, 4], servers=["inf", 1, 1])
    rate = qlib.solve(model, "convolution").system.throughput
    assert (
        f"{rate:.2f} requests a second, each answered in {40 / rate - 12:.2f} s"
        in explorer.sentence
    )


def test_a_failed_redraw_hides_the_old_picture():
    def update(rate):
        return f"{qlib.solve(qlib.Queue('M/M/1', rate, 2)).mean_number}"

    explorer = Explorer(new_figure(), {"rate": slider("rate", 1, 1, 3)}, update, "nothing")
    explorer.controls["rate"].value = 3
    assert "overloaded" in explorer.sentence
    assert explorer.image.layout.visibility == "hidden"
