def backwards(rates, state):
    """Return rates_out, imbalance."""
    ### BEGIN SOLUTION
    states = range(len(rates))
    equations = np.array(rates) - np.diag(np.sum(rates, axis=1))
    equations[:, -1] = 1
    pi = np.linalg.solve(equations.T, [0] * (len(rates) - 1) + [1])
    rates_out = [pi[j] * rates[j][state] / pi[state] for j in states]
    imbalance = max(pi[i] * rates[i][j] - pi[j] * rates[j][i] for i in states for j in states)
    return rates_out, imbalance
    ### END SOLUTION
