"""A student at work: the animated queue, the workbench, a slider, and a question.

They share a file because each file waits for a JupyterLab of its own.
"""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

expect.set_options(timeout=30_000)

# Chapter 1's queue plays and pauses, and a slow kernel skips frames rather than queue them.

ANIMATED = "course/01_queues_and_kendall_notation.ipynb"
SET_UP = """import time
from qteach.figures import ch01
film, frames = ch01.explore_queue(), []
film.controls["time"].observe(lambda change: (frames.append(change.new), time.sleep({})), "value")
film"""


@pytest.fixture(scope="module")
def cell(lab):
    lab.open(ANIMATED)
    return lab.index("explore_queue")


def show(lab, cell, delay):
    """The widget, with each frame made ``delay`` seconds slower."""
    lab.run(cell, SET_UP.format(delay))
    widget = lab.output(cell)
    widget.locator("img.widget-image").wait_for()
    return widget


def clock(widget):
    return int(widget.locator(".widget-readout").last.inner_text())


def drawn(widget):
    return int(re.search(r"After (\d+) s", widget.get_by_role("status").inner_text())[1])


def play_for(lab, widget, seconds):
    """Play until the slider has gained so many of the queue's seconds, and pause."""
    target = clock(widget) + seconds
    widget.locator(".widget-play .fa-play").click()
    readout = widget.locator(".widget-readout").last.element_handle()
    lab.page.wait_for_function("([r, t]) => Number(r.textContent) >= t", arg=[readout, target])
    widget.locator(".widget-play .fa-pause").click()


def test_it_plays_pauses_resumes_and_rewinds(lab, cell):
    widget = show(lab, cell, delay=0)
    picture = widget.locator("img.widget-image")
    for _ in range(2):
        start, before = clock(widget), picture.screenshot()
        play_for(lab, widget, 20)
        assert drawn(widget) > start
        widget.get_by_text(f"After {clock(widget)} s").wait_for()
        lab.wait_until_idle()
        paused = clock(widget), picture.screenshot()
        assert paused[1] != before
        lab.page.wait_for_timeout(1000)
        assert (clock(widget), picture.screenshot()) == paused

    widget.locator(".widget-play .fa-stop").click()
    widget.get_by_text("After 0 s").wait_for()
    assert lab.errors() == []


def test_it_plays_on_from_where_the_slider_was_put_and_stops_at_the_end(lab, cell):
    widget = show(lab, cell, delay=0)
    readout = widget.locator(".widget-readout").last
    readout.fill("390")
    readout.press("Enter")
    widget.get_by_text("After 390 s").wait_for()
    widget.locator(".widget-play .fa-play").click()
    assert clock(widget) >= 390
    widget.get_by_text("After 400 s").wait_for()
    widget.locator(".widget-play .fa-play").wait_for()


def test_frames_do_not_pile_up_behind_a_slow_kernel(lab, cell):
    widget = show(lab, cell, delay=1)
    play_for(lab, widget, 40)
    paused = clock(widget)
    widget.get_by_text(f"After {paused} s").wait_for()
    lab.run(cell, "print(*frames)")
    frames = [int(frame) for frame in lab.output_text(cell).split()]
    assert frames == sorted(frames)
    assert frames[-1] == paused
    assert 2 <= len(frames) < 20  # a backlog would draw all 40


# A network is edited in the workbench, with the keyboard and the mouse.


@pytest.fixture
def bench(lab, folder, request):
    path = f"course/{request.node.name}.ipynb"
    cells = [new_code_cell("import qlib\nbench = qlib.workbench()\nbench"), new_code_cell("")]
    nbformat.write(new_notebook(cells=cells), folder / path)
    lab.open(path)
    lab.run_all()
    yield lab.output(0).locator(".qlib-bench")
    assert lab.errors() == []


def retype(bench, label, text):
    box = bench.get_by_label(label, exact=True)
    box.select_text()
    box.press_sequentially(text)
    return box


def test_typing_changes_the_results_and_the_code_makes_the_model(lab, bench):
    status = bench.get_by_role("status")
    expect(status).to_contain_text("bottleneck is tech")
    expect(lab.output(0).locator(".qlib-still")).to_be_hidden()
    box = retype(bench, "service rate μ of station 1", "9/")
    expect(status).to_contain_text("is '9/'")
    expect(bench.locator("table")).to_have_count(0)
    box.press("2")
    expect(status).to_contain_text("bottleneck is billing, with utilization 0.889")
    expect(box).to_be_focused()
    expect(box).to_have_value("9/2")

    name = r"<b>$x$ \(y\)"
    retype(bench, "name of station 1", name)
    expect(status).to_contain_text(f"bottleneck is {name},")
    bench.get_by_role("tab", name="Derivation").click()
    expect(bench.locator(".jp-RenderedMarkdown")).to_contain_text(f"1 = {name},")
    expect(bench.locator("mjx-mfrac").first).to_be_visible()

    bench.get_by_role("tab", name="Code").click()
    bench.locator(".qlib-code").click()
    copied = lab.page.evaluate("getSelection().toString()")
    lab.run(1, f"{copied}\nprint(model == bench.model, model.stations[0].name)")
    assert lab.output_text(1) == f"True {name}"


def test_a_closed_network_with_eight_stations_fits(bench):
    bench.locator("select").select_option(value="Central server (closed)")
    bench.get_by_role("tab", name="Derivation").click()
    bench.get_by_role("button", name="convolution").click()
    bench.get_by_role("slider").press("ArrowRight")
    expect(bench.locator(".jp-RenderedMarkdown")).to_contain_text("21 customers, by convolution")
    bench.get_by_role("button", name="open").click()
    for count in range(4, 9):
        bench.get_by_role("button", name="Add a station").click()
        expect(bench.get_by_label(f"name of station {count}")).to_be_visible()
    edge = bench.get_by_title("Remove station 8").bounding_box()
    assert edge["x"] + edge["width"] - bench.bounding_box()["x"] <= 740
    assert bench.evaluate("bench => bench.scrollWidth") <= 740


# Chapter 9 is run, a slider is moved, and a question is answered wrongly and then rightly.

CHAPTER = "course/09_arrival_theorem_and_mva.ipynb"
ASSIGNMENT = "release/ps09/ps09.ipynb"


def test_a_slider_changes_the_picture(lab, folder):
    lab.open(CHAPTER)
    assert lab.output("explore_population").locator(".qlib-still img").is_visible()
    lab.run_all()
    assert lab.errors() == []
    widget = lab.output("explore_population")
    picture = widget.locator("img.widget-image")
    picture.wait_for()
    assert not widget.locator(".qlib-still").is_visible()
    before = picture.screenshot()

    handle = widget.locator(".noUi-handle").first
    box = handle.bounding_box()
    handle.hover()
    lab.page.mouse.down()
    lab.page.mouse.move(box["x"] + 300, box["y"], steps=10)
    lab.page.mouse.up()
    widget.get_by_text("With N = 100").wait_for()
    lab.wait_until_idle()
    assert picture.screenshot() != before

    lab.command("docmanager:save")
    saved = nbformat.read(folder / CHAPTER, as_version=4).cells[lab.index("explore_population")]
    assert any("image/png" in output.data for output in saved.outputs)


def test_a_wrong_answer_is_diagnosed_and_a_right_one_earns_its_marks(lab):
    lab.open(ASSIGNMENT)
    lab.run_all()
    assert lab.errors() == []
    answer, check = lab.index("def mva("), lab.index('check("write_mva")')
    template = """def mva(visits, service_rates, think_time, population):
    v, L = np.array(visits), np.zeros(len(visits))
    for n in range(1, population + 1):
        R = (1 + L) / service_rates
        X = n / (think_time + {cycle})
        L = X * v * R
    return X, R, L"""

    lab.run(answer, template.format(cycle="R.sum()"))
    lab.run(check)
    feedback = lab.output_text(check)
    assert "0 of 4" in feedback and "visit" in feedback and "9.3" in feedback

    lab.run(answer, template.format(cycle="v @ R"))
    lab.run(check)
    assert "4 of 4" in lab.output_text(check)
