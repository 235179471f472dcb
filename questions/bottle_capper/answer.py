capper_shares = ...  # stationary probabilities, [running, jammed, stripped]
net_flow = ...  # flow from running to jammed less the flow back, per hour
backward_rates = ...  # backward rates per hour from running to [jammed, stripped]
### BEGIN SOLUTION
Q = np.zeros((3, 3))
Q[0, 1], Q[1, 0] = bottle_capper.jam_rate, bottle_capper.clear_rate
Q[1, 2], Q[2, 0] = bottle_capper.strip_rate, bottle_capper.rebuild_rate
equations = Q - np.diag(Q.sum(axis=1))
equations[:, 0] = 1
capper_shares = pi = np.linalg.solve(equations.T, [1, 0, 0])
net_flow = pi[0] * Q[0, 1] - pi[1] * Q[1, 0]
backward_rates = [pi[j] * Q[j, 0] / pi[0] for j in (1, 2)]
### END SOLUTION
