symmetry_verdict = ...  # the claim: "A", "B", "C" or "D"
flow_out = ...  # flow out of ABB by service over π(ABB), per second
flow_in = ...  # flow into ABB by an arrival over π(ABB), per second
seat_chances = ...  # probabilities of taking position [1, 2, 3], second scheduler
b_time = ...  # mean response time of a B job under it, in seconds
### BEGIN SOLUTION
symmetry_verdict = "D"
lambda_a, lambda_b = newest_favoured.arrival_rates
mu_a, mu_b = newest_favoured.service_rates
phi = np.array(newest_favoured.weights) / sum(newest_favoured.weights)
flow_out = phi @ [mu_a, mu_b, mu_b]
flow_in = lambda_a / (lambda_a / mu_a)  # from BB, which has one factor fewer
seat_chances = phi
b_time = (1 / mu_b) / (1 - lambda_a / mu_a - lambda_b / mu_b)
### END SOLUTION
