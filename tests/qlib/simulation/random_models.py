"""Seeded product-form networks, for which qlib.solve knows the answer."""

import numpy as np

import qlib


def random_network(seed):
    """Open, closed or mixed by turns, with 2 to 4 stations of every BCMP type."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 5))
    rules = rng.choice(["FCFS", "PS", "LCFS-PR", "IS"], count, p=[0.4, 0.25, 0.2, 0.15])
    servers = [int(rng.integers(1, 4)) if rule == "FCFS" else 1 for rule in rules]
    stations = [
        qlib.Station(f"s{i}", discipline=str(rules[i]), servers=servers[i]) for i in range(count)
    ]
    shared = rng.uniform(0.5, 2, count)

    def services():
        means = np.where(rules == "FCFS", shared, rng.uniform(0.5, 2, count))
        laws = [
            qlib.Exponential(mean=mean) if rule == "FCFS" else _any_law(rng, mean)
            for rule, mean in zip(rules, means, strict=True)
        ]
        return means, laws

    classes = []
    if seed % 3 != 0:
        routing = rng.dirichlet(np.full(count, 2), count)
        population = int(rng.integers(3, 9))
        classes.append(
            qlib.CustomerClass(
                "closed", service_times=services()[1], routing=routing, population=population
            )
        )
    if seed % 3 != 1:
        means, laws = services()
        routing = rng.dirichlet(np.full(count + 1, 2), count)[:, :count]
        outside = rng.uniform(0.2, 1, count)
        loads = np.linalg.solve(np.eye(count) - routing.T, outside) * means / servers
        outside *= rng.uniform(0.3, 0.8) / loads.max()
        classes.append(
            qlib.CustomerClass("open", service_times=laws, routing=routing, arrival_rates=outside)
        )
    return qlib.Network(stations, classes)


def _any_law(rng, mean):
    return [
        qlib.Exponential(mean=mean),
        qlib.Erlang(3, mean=mean),
        qlib.Hyperexponential.fit(mean=mean, scv=3),
    ][rng.integers(3)]
