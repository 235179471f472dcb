"""Set-up pays for compiling once, and again only when the source changes."""

import os

from qteach.workspace import warm_up


def test_caches_are_filled_once_per_version_of_the_source(tmp_path, monkeypatch, capfd):
    kernel = tmp_path / "kernel.py"
    kernel.touch()
    monkeypatch.setattr(warm_up, "PACKAGE", tmp_path)

    def runs(program):
        monkeypatch.setattr(warm_up, "FILL_CACHES", f"print('ran'); {program}")
        warm_up.warm_up()
        return "ran" in capfd.readouterr().out

    assert runs("1 / 0")
    assert runs("pass")  # A failure is not remembered as done.
    assert not runs("pass")
    os.utime(kernel, (0, 0))
    assert runs("pass")
