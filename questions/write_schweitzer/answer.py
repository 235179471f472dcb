def bard_schweitzer(demands, think_times, populations):
    """Return throughputs, numbers."""
    ### BEGIN SOLUTION
    D = np.array(demands)
    L = np.array([[n / D.shape[1]] * D.shape[1] for n in populations])
    X, change = np.zeros(len(D)), 1
    while change > 1e-8:
        old, everyone = L.copy(), L.sum(axis=0)
        for c in np.flatnonzero(populations):
            T = D[c] * (1 + everyone - old[c] / populations[c])
            X[c] = populations[c] / (think_times[c] + T.sum())
            L[c] = X[c] * T
        change = abs(L - old).max()
    return X, L.sum(axis=0)
    ### END SOLUTION
