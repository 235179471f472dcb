def mva(visits, service_rates, think_time, population):
    """Return throughput, times, numbers."""
    ### BEGIN SOLUTION
    stations = range(len(visits))
    numbers = [0 for i in stations]
    for n in range(1, population + 1):
        times = [(1 + numbers[i]) / service_rates[i] for i in stations]
        throughput = n / (think_time + sum(visits[i] * times[i] for i in stations))
        numbers = [throughput * visits[i] * times[i] for i in stations]
    return throughput, times, numbers
    ### END SOLUTION
