bystander_weights = ...  # the first job's weights, as [G1(0,0), G1(1,0), G1(0,1)]
job_rates = ...  # cycles per minute with two jobs running, as [first, second]
one_at_each = ...  # probability of one job at each server, with two jobs running
third_rate = ...  # the third job's cycles per minute, with all three running
### BEGIN SOLUTION
(Z1, Z2, Z3), (a1, a2), (b1, b2) = nightly_jobs.pauses, nightly_jobs.first, nightly_jobs.second
bystander_weights = [Z1 + a1 + a2, Z1 + 2 * a1 + a2, Z1 + a1 + 2 * a2]
G = np.dot([Z2, b1, b2], bystander_weights)
job_rates = [(Z2 + b1 + b2) / G, (Z1 + a1 + a2) / G]
one_at_each = (a1 * b2 + a2 * b1) / G
# A server holds one job while the other pauses or is at the other server, or it holds both.
L1 = (a1 * Z2 + b1 * Z1 + 2 * (2 * a1 * b1)) / G + one_at_each
L2 = (a2 * Z2 + b2 * Z1 + 2 * (2 * a2 * b2)) / G + one_at_each
third_rate = 1 / (Z3 + np.dot(nightly_jobs.third, [1 + L1, 1 + L2]))
### END SOLUTION
