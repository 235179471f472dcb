"""Someone alone plays a practice round, and uses the `qlib` command in JupyterLab's terminal."""

import json
import re
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from tests.browser.harness import PATIENCE

NOTEBOOK = "course/practice.ipynb"
expect.set_options(timeout=PATIENCE)


def given(widget):
    return [json.loads(x) for x in widget.locator(".qlib-numbers td b").all_inner_texts()]


def test_a_practice_round(lab, folder, tmp_path):
    cells = [new_code_cell("import qlib\nqlib.practice(7)"), new_code_cell("qlib.progress()")]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / NOTEBOOK)
    lab.open(NOTEBOOK)
    lab.run(0)
    widget = lab.output(0)
    status, boxes = widget.get_by_role("status"), widget.get_by_role("textbox")

    def press(label):
        widget.get_by_role("button", name=label).click()

    # Wrong: the dashboard's three times, simply added up.
    expect(widget).to_contain_text("Can you add up the dashboard?")
    expect(widget.locator("mjx-container").first).to_be_visible()
    expect(widget.locator(".qlib-still")).to_be_hidden()
    *_, times = first = given(widget)
    widget.get_by_label("mean time of a request").press_sequentially(" + ".join(map(str, times)))
    lab.page.keyboard.press("Enter")
    expect(widget.locator(".qlib-finding")).to_contain_text(re.compile("visit.*section 7.6"))
    expect(status).to_contain_text("first try: 0 of 1")
    # An edit hides the old finding, and a slow click on Check still lands.
    widget.get_by_label("mean time of a request").fill("1,250")
    widget.get_by_role("button", name="Check").click(delay=500)
    expect(widget.get_by_text("not a comma")).to_be_visible()
    press("Hint")
    expect(widget).to_contain_text("Hint 1 of")
    expect(widget).not_to_contain_text("Hint 2 of")
    press("Show the working")
    expect(widget).to_contain_text("The working for these numbers")
    lab.output(0).screenshot(path=tmp_path / "wrong.png")

    # Right, by the formulas of section 7.8.
    press("Next problem")
    expect(widget).to_contain_text("A noisy line of switches")
    expect(boxes).to_have_count(3)
    expect(widget).not_to_contain_text("Hint 1 of")
    k, gamma, mu, p = given(widget)
    answers = [f"{gamma}/{p}", f"{k}/({p}*{mu} - {gamma})", f"{(p + gamma / mu) / 2:.3g}"]
    for box, answer in zip(boxes.all(), answers, strict=True):
        box.fill(answer)
    lab.page.keyboard.press("Enter")
    expect(status).to_contain_text("Correct. Right at the first try: 1 of 2")
    # Enter checks again even though no text has changed.
    press("Show the working")
    expect(status).not_to_contain_text("Correct")
    boxes.first.press("Enter")
    expect(status).to_contain_text("Correct. Right at the first try: 1 of 2")
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    lab.page.locator("#jupyterlab-splash").wait_for(state="detached")
    lab.output(0).screenshot(path=tmp_path / "right.png")

    press("Next problem")
    expect(widget).to_contain_text("You missed this kind last time")
    expect(boxes).to_have_count(2)
    assert given(widget) != first
    lab.run(1)
    assert "1 of 2 right" in lab.output_text(1)
    lab.screenshot(tmp_path / "progress.png")
    assert lab.errors() == lab.outside_requests == []


@pytest.mark.skipif(sys.platform == "win32", reason="written for a Unix shell")
def test_the_terminal_has_the_qlib_command(lab, folder):
    lab.command("terminal:create-new")
    lab.page.locator(".xterm-screen").click()
    lab.page.wait_for_function("jupyterapp.shell.currentWidget.content._isReady")
    lab.page.keyboard.type("qlib check ps09.ipynb > part 2>&1; mv part marks.txt\n")
    deadline = time.monotonic() + PATIENCE / 1000
    while not (folder / "marks.txt").exists() and time.monotonic() < deadline:
        lab.page.wait_for_timeout(200)
    assert "Automatic marks: 0 of 30" in (folder / "marks.txt").read_text(encoding="utf-8")
