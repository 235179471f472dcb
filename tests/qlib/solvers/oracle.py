"""The Markov chain of a network's counts, built from its rules and from nothing in qlib.solvers.

Every station shares its speed among those present. For exponential service in a product-form
network that gives the same counts as its true discipline.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def stationary(network, most_open=0):
    """States as arrays [state][class][station], their probabilities, and completion rates."""
    classes, size = network.classes, len(network.stations)
    start = np.zeros((len(classes), size), int)
    start[:, 0] = [c.population or 0 for c in classes]
    is_open = np.array([c.population is None for c in classes])
    index, states, entries, completions = {start.tobytes(): 0}, [start], [], []

    def jump(k, r, source, target, rate):
        after = states[k].copy()
        if source is not None:
            after[r, source] -= 1
        if target is not None:
            after[r, target] += 1
        if rate > 1e-13 and after[is_open].sum() <= most_open:
            if after.tobytes() not in index:
                index[after.tobytes()] = len(states)
                states.append(after)
            entries.extend([(index[after.tobytes()], k, rate), (k, k, -rate)])

    for k, state in enumerate(states):
        completions.append(np.zeros(state.shape))
        for r, customers in enumerate(classes):
            for i, station in enumerate(network.stations):
                if customers.arrival_rates:
                    jump(k, r, None, i, float(customers.arrival_rates[i]))
                if state[r, i]:
                    n = state[:, i].sum()
                    speeds = station.speeds or [min(n, station.servers)]
                    share = state[r, i] / n * speeds[min(n, len(speeds)) - 1]
                    rate = completions[k][r, i] = float(customers.service_rates[i] * share)
                    for j, p in enumerate(customers.routing[i]):
                        jump(k, r, i, j, rate * float(p))
                    jump(k, r, i, None, rate * float(1 - sum(customers.routing[i])))

    rows, columns, rates = zip(*entries, strict=True)
    flow = sparse.csc_array((rates, (rows, columns)))
    pi = np.append(1, spsolve(flow[1:, 1:], -flow[1:, [0]].toarray().ravel()))
    return np.array(states), pi / pi.sum(), np.array(completions)
