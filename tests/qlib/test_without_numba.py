"""Where numba has no wheel, results are the same, and what would take hours is refused."""

import sys
from importlib.metadata import PackageNotFoundError

import pytest

import qlib
from qlib.simulation import engine
from qlib.solvers import mva, mva_chains
from qteach.workspace import warm_up

MM1 = qlib.Queue("M/M/1", 1, 2)


@pytest.fixture
def remove_numba(monkeypatch):
    def remove():
        monkeypatch.setitem(sys.modules, "numba", None)
        for kernel in (engine.KERNEL, mva.KERNEL, mva_chains.KERNEL):
            monkeypatch.setattr(kernel, "_compiled", None)

    return remove


def chains(count, each):
    classes = [
        qlib.CustomerClass(f"c{c}", service_rates=[c + 1, 2, 3], visits=[1] * 3, population=each)
        for c in range(count)
    ]
    return qlib.Network([qlib.Station(name, discipline="PS") for name in "abc"], classes)


def test_the_results_are_the_same(remove_numba):
    def results():
        engine.KERNEL.compiled(), mva.KERNEL.compiled(), mva_chains.KERNEL.compiled()
        solved = [qlib.solve(model) for model in (chains(1, 50), chains(3, 9))]
        numbers = [(result.method, *result.mean_number) for result in solved]
        return qlib.simulate(MM1, 3000, 1).mean_number, numbers

    compiled = results()
    remove_numba()
    assert results() == compiled


def test_mva_that_needs_the_compiler_is_refused(remove_numba):
    model = chains(4, 31)
    remove_numba()
    with pytest.raises(qlib.ModelError, match="Without numba"):
        qlib.solve(model, "mva")
    with pytest.raises(qlib.ModelError, match=r"Without numba.*minutes"):
        qlib.solve(qlib.closed_network(10**8, [1, 2], visits=[1, 1]))


def test_a_simulation_that_needs_the_compiler_is_refused(remove_numba, monkeypatch):
    remove_numba()
    with pytest.raises(qlib.ModelError, match="100,000,000 events without numba"):
        qlib.simulate(MM1, 10**9)
    monkeypatch.setattr(engine, "MOST_PLAIN_EVENTS", 10**5)
    with pytest.raises(qlib.ModelError, match=r"without numba.*rejected arrival"):
        qlib.simulate(qlib.Queue("M/M/1/1", 1000, 1), 1000, 1)


def test_set_up_goes_on_and_says_so(remove_numba, monkeypatch, tmp_path, capfd):
    def version(name):
        if name == "numba":
            raise PackageNotFoundError(name)
        return "1"

    remove_numba()
    for name, value in {"version": version, "PACKAGE": tmp_path, "FILL_CACHES": "pass"}.items():
        monkeypatch.setattr(warm_up, name, value)
    warm_up.warm_up()
    assert "numba is not installed" in capfd.readouterr().err


def test_auto_finds_a_method_that_needs_no_compiler(remove_numba):
    compiled = qlib.solve(chains(8, 5))
    remove_numba()
    plain = qlib.solve(chains(8, 5))
    assert (compiled.method, plain.method) == ("mva", "recal")
    assert plain.mean_number == pytest.approx(compiled.mean_number, rel=1e-9)
