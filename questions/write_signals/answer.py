def g_loads(arrivals, negative_arrivals, service_rates, routing, negative_routing):
    """Return loads, removed."""
    ### BEGIN SOLUTION
    mu = np.array(service_rates)
    rho, before = np.ones(len(mu)), np.zeros(len(mu))
    while max(abs(rho - before)) > 1e-7:
        before = rho
        plus = arrivals + (rho * mu) @ routing
        minus = negative_arrivals + (rho * mu) @ negative_routing
        rho = np.minimum(plus / (mu + minus), 1)
    return rho, rho * minus
    ### END SOLUTION
