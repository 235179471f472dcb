camera_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
found_ahead = ...  # mean number that a driver finds at the wrapper
must_wait = ...  # probability that the driver has to wait
### BEGIN SOLUTION
camera_verdict = "D"
# The driver sees the network of the other N − 1. There, the probability of k at the wrapper
# is proportional to (wrapper time / dock time)^k. MVA up to N − 1 gives the same answers.
k = np.arange(forklifts.N)
weights = (forklifts.wrapper_minutes / forklifts.dock_minutes) ** k
seen = weights / weights.sum()
found_ahead = k @ seen
must_wait = 1 - seen[0]
### END SOLUTION
