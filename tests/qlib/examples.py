"""Models that several tests use."""

import numpy as np

import qlib

TWO = qlib.open_network([1, 2], [8, 8], [["1/4", "1/2"], ["1/3", "1/3"]])
LOOP = qlib.closed_network(3, [8, 8], [["1/3", "2/3"], ["1/2", "1/2"]])
SHOP = qlib.Network(
    stations=[
        qlib.Station("cpu", discipline="PS"),
        qlib.Station("disk", servers=2),
        qlib.Station("users", discipline="IS"),
    ],
    classes=[
        qlib.CustomerClass("web", service_rates=[50, 20, 0.2], population=30, visits=[4, 3, 1]),
        qlib.CustomerClass(
            "batch", service_rates=[5, 20, None], arrival_rates=[1, 0, 0], visits=[2, 1, 0]
        ),
    ],
)
MEASURES = (
    "throughput",
    "utilization",
    "mean_number",
    "mean_number_waiting",
    "mean_response_time",
    "mean_waiting_time",
)


def random_routing(rng, size, stay=1.0):
    """Sparse rows that add up to ``stay``; a ring keeps every station reachable."""
    weights = rng.integers(0, 4, (size, size)) * (rng.random((size, size)) < 0.6)
    weights += np.roll(np.eye(size, dtype=int), 1, axis=1)
    return stay * weights / weights.sum(axis=1, keepdims=True)


def random_station(rng, name):
    return [
        qlib.Station(name),
        qlib.Station(name, servers=int(rng.integers(2, 4))),
        qlib.Station(name, discipline="PS"),
        qlib.Station(name, discipline="PS", servers=2),
        qlib.Station(name, discipline="LCFS-PR"),
        qlib.Station(name, discipline="IS"),
        qlib.Station(name, discipline="PS", speeds=rng.integers(2, 7, 3) / 2),
    ][rng.integers(7)]


def random_network(seed, size=3, populations=(2, 2), open_rate=0.0):
    """A product-form network with a closed class for each population, and perhaps an open one."""
    rng = np.random.default_rng(seed)
    stations = [random_station(rng, f"s{i}") for i in range(size)]
    shared = rng.integers(2, 10, size)

    def rates():
        return [
            shared[i] if s.discipline == "FCFS" else rng.integers(2, 10)
            for i, s in enumerate(stations)
        ]

    classes = [
        qlib.CustomerClass(
            f"c{c}", service_rates=rates(), population=n, routing=random_routing(rng, size)
        )
        for c, n in enumerate(populations)
    ]
    if open_rate:
        entries = [open_rate] + [0] * (size - 1)
        routing = random_routing(rng, size, stay=0.5)
        classes.append(
            qlib.CustomerClass(
                "open", service_rates=rates(), arrival_rates=entries, routing=routing
            )
        )
    return qlib.Network(stations, classes)


def assert_same(result, expected, rtol=1e-9, atol=0.0):
    for name in MEASURES:
        for ours, theirs in ((result, expected), (result.by_class, expected.by_class)):
            found, wanted = (np.asarray(getattr(r, name), float) for r in (ours, theirs))
            np.testing.assert_allclose(found, wanted, rtol=rtol, atol=atol, err_msg=name)
    for name in ("throughput", "mean_number", "mean_response_time"):
        found, wanted = (np.asarray(getattr(r.by_chain, name), float) for r in (result, expected))
        np.testing.assert_allclose(found, wanted, rtol=rtol, atol=atol, err_msg=name)
