def mixed_network(demands, think_time, population, open_loads):
    """Return throughput, closed_numbers, open_numbers."""
    ### BEGIN SOLUTION
    stations = range(len(demands))
    left = [1 - load for load in open_loads]
    closed = [0 for i in stations]
    for n in range(1, population + 1):
        times = [demands[i] / left[i] * (1 + closed[i]) for i in stations]
        cycles = n / (think_time + sum(times))
        closed = [cycles * time for time in times]
    return cycles, closed, [open_loads[i] * (1 + closed[i]) / left[i] for i in stations]
    ### END SOLUTION
