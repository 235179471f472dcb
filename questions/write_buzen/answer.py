def closed_means(demands, population):
    """Return throughput, numbers."""
    ### BEGIN SOLUTION
    scaled = np.array(demands) / max(demands)
    G = [1.0] + [0.0] * population
    for D in scaled.tolist():
        for n in range(1, population + 1):
            G[n] += D * G[n - 1]
    m = np.arange(1, population + 1)
    numbers = [D**m @ np.array(G)[population - m] / G[-1] for D in scaled]
    return G[-2] / G[-1] / max(demands), numbers
    ### END SOLUTION
