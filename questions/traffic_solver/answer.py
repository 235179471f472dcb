def solve_traffic(arrival_rates, routing):
    """Return rates, visits, exit_rates."""
    ### BEGIN SOLUTION
    gamma, P = np.array(arrival_rates), np.array(routing)
    rates = gamma @ np.linalg.inv(np.eye(len(gamma)) - P)
    return rates, rates / sum(gamma), rates * (1 - P.sum(axis=1))
    ### END SOLUTION
