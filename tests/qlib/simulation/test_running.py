"""Seeds, the compiler, starting states, limits, progress and interrupts."""

import _thread
import doctest
import importlib
import io
import pickle
import signal
import subprocess
import sys
import threading
import time
import tracemalloc

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import qlib
from qlib import CustomerClass, Network, Queue, Station
from qlib.compiled import Kernel
from qlib.models.station import DISCIPLINES
from qlib.simulation import engine, progress

MM1 = Queue("M/M/1", 1, 2)


def everything():
    """A mixed network with a station of every discipline."""
    stations = [
        Station(
            rule,
            discipline=rule,
            servers=1 if rule == "IS" else 2,
            capacity=20,
            quantum=0.7 if rule == "RR" else None,
        )
        for rule in DISCIPLINES
    ] + [Station("speeds", discipline="PS", speeds=[1, 3])]
    laws = [qlib.Erlang(2, mean=1), qlib.Deterministic(0.9), qlib.Coxian([1, 2], [0.5])] * 4
    classes = [
        CustomerClass("open", service_times=laws, arrival_rates=[0.5] * 12, visits=[0.2] * 12),
        CustomerClass("closed", service_rates=[1] * 12, population=60, visits=[1] * 12, priority=1),
    ]
    return Network(stations, classes)


def test_compiled_or_not_with_records_or_not_it_is_the_same_run(monkeypatch):
    engine.KERNEL.compiled()
    compiled = qlib.simulate(everything(), 8000, 1, record=True)
    bare = qlib.simulate(everything(), 8000, 1)
    monkeypatch.setattr(engine.KERNEL, "for_work", lambda seconds: engine.KERNEL.plain)
    plain = qlib.simulate(everything(), 8000, 1, record=True)
    np.testing.assert_array_equal(plain.records.departure, compiled.records.departure)
    for other in (plain, bare):
        assert (other.by_class.mean_number == compiled.by_class.mean_number).all()
        assert (other.by_class.mean_waiting_time == compiled.by_class.mean_waiting_time).all()


def test_a_drawn_seed_is_reported_and_reproduces_the_run():
    first, second = qlib.simulate(MM1, 500), qlib.simulate(MM1, 500)
    assert first.mean_number != second.mean_number
    assert qlib.simulate(MM1, 500, first.seed).mean_number == first.mean_number


def test_a_result_can_be_sent_between_processes():
    run = qlib.simulate(everything(), 2000, 1)
    assert pickle.loads(pickle.dumps(run)).marginal(0, 1) == run.marginal(0, 1) > 0


def test_small_work_loads_neither_numba_nor_scipy_nor_a_solver_and_prints_nothing():
    code = (
        "import sys, qlib\n"
        "repr(qlib.simulate(qlib.Queue('M/M/1', 1, 2), 2000, 1)), qlib.replay([0, 1], [2, 2])\n"
        "assert not {'numba', 'scipy', 'qlib.solvers'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_an_edit_to_a_helpers_file_is_not_hidden_by_the_cache(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    main = "import edited_helper\ndef main(): return edited_helper.value()"
    (tmp_path / "edited_main.py").write_text(main, encoding="utf-8")
    for value in (1, 22):
        (tmp_path / "edited_helper.py").write_text(f"def value(): return {value}", encoding="utf-8")
        importlib.invalidate_caches()
        helper = importlib.reload(importlib.import_module("edited_helper"))
        kernel = Kernel(importlib.import_module("edited_main").main, modules=[helper])
        assert kernel.compiled()() == value


def closed_pair(population):
    stations = [Station("a", capacity=2), Station("b", capacity=2), Station("c", capacity=1)]
    classes = [
        CustomerClass("free", population=3, service_rates=[1, 9, 9], visits=[1, 1, 1]),
        CustomerClass("bound", population=population, service_rates=[1, 1, 1], visits=[1, 0, 0]),
    ]
    return Network(stations, classes)


def test_a_closed_population_starts_where_there_is_room():
    run = qlib.simulate(closed_pair(2), 1000, 1, warmup=0, record=True)
    assert run.path.counts[0].tolist() == [2, 2, 1]
    assert run.by_chain.mean_number == pytest.approx([3, 2])
    with pytest.raises(qlib.ModelError, match="no room for 1 of the 3 customers of 'bound'"):
        qlib.simulate(closed_pair(3))


def test_a_large_population_starts_near_its_steady_state():
    loop = qlib.closed_network(100_000, [1, 0.01, 2], visits=[1, 1, 1], servers=[1, "inf", 1])
    assert qlib.simulate(loop, seed=1).mean_number[1:] == pytest.approx([100, 1], rel=0.1)


def test_an_empty_network_gives_zeros():
    run = qlib.simulate(qlib.closed_network(0, [1, 1], visits=[1, 1]))
    assert run.mean_response_time.tolist() == [0, 0]
    assert run.interval("system.throughput") == (0, 0)
    assert (run.probability((0, 0)), run.marginal(0, 1), run.notes) == (1, 0, ())


def test_memory_does_not_grow_with_the_run():
    def peak(completions):
        tracemalloc.start()
        qlib.simulate(MM1, completions, 1).probability(0)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    engine.KERNEL.compiled()
    peak(10)
    assert peak(1_000_000) < 1.5 * peak(200_000)


def test_runs_past_a_limit_stop_with_advice(monkeypatch):
    with pytest.raises(qlib.ModelError, match="population is 10,000,000"):
        qlib.simulate(qlib.closed_network(10**7, [1, 1], visits=[1, 1]))
    monkeypatch.setattr(engine, "MOST_PRESENT", 5000)
    with pytest.raises(qlib.ModelError, match="more than 5,000 customers present"):
        qlib.simulate(Queue("M/M/1", 10, 1), seed=1)
    with pytest.raises(qlib.ModelError, match="rejected arrival"):
        qlib.simulate(Queue("M/M/1/1", 1e6, 1e-6), seed=1)


@pytest.mark.parametrize(
    "arguments",
    [
        {"model": "M/M/1"},
        {"completions": 0},
        {"completions": 2.5},
        {"completions": float("inf")},
        {"completions": 10**15},
        {"seed": -1},
        {"seed": "lucky"},
        {"warmup": 0.1},
        {"record": "no"},
        {"model": qlib.closed_network(1, [1], visits=[1]), "keep_size": True},
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(qlib.ModelError):
        qlib.simulate(**{"model": MM1, **arguments})


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def ctrl_c_works():
    """A process that was started in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_a_long_run_shows_progress_and_stops_on_ctrl_c(monkeypatch, ctrl_c_works):
    expected = qlib.simulate(MM1, seed=1).mean_number
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())

    def interrupt_once_it_shows():
        while not terminal.getvalue():
            time.sleep(0.01)
        time.sleep(0.05)
        _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=interrupt_once_it_shows, daemon=True).start()
        qlib.simulate(MM1, 10**9, 1)
    assert "of 1,100,000,000 completions" in terminal.getvalue()
    assert terminal.getvalue().endswith("  \r")
    assert qlib.simulate(MM1, seed=1).mean_number == expected


@pytest.mark.slow
def test_a_notebook_shows_a_bar_and_keeps_nothing_of_it():
    code = (
        "import qlib.simulation\n"
        "qlib.simulation.progress.QUIET_SECONDS = 0\n"
        "run = qlib.simulate(qlib.Queue('M/M/1', 1, 2), 8000, 1)"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    NotebookClient(notebook).execute()
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
    assert "of 8,800 completions" in str(notebook.metadata.widgets)


@pytest.mark.parametrize(
    "name",
    [
        "qlib",
        *(
            f"qlib.simulation.{name}"
            for name in ("lindley", "replay", "records", "result", "markov")
        ),
        "qlib.display.picture",
    ],
)
def test_the_examples_in_the_docstrings(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(importlib.import_module(name), extraglobs={"qlib": qlib})
    assert outcome.attempted and not outcome.failed
