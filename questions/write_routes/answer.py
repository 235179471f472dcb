def route_times(stations, start_rates, routes):
    """Return loads, times."""
    ### BEGIN SOLUTION
    rho = np.zeros(stations)
    for r, route in enumerate(routes):
        for i, mean in route:
            rho[i] += start_rates[r] * mean
    return rho, [sum(mean / (1 - rho[i]) for i, mean in route) for route in routes]
    ### END SOLUTION
