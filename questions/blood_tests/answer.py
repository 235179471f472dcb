pooling_verdict = ...  # your verdict: "A", "B", "C" or "D"
wait_apart = ...  # mean wait with separate lines, in minutes
all_busy = ...  # probability of having to wait with one line
wait_pooled = ...  # mean wait with one line, in minutes
### BEGIN SOLUTION
pooling_verdict = "D"
c, lam, mu = blood_tests.nurses, blood_tests.per_hour / 60, 1 / blood_tests.minutes  # per minute
rho = lam / mu
wait_apart = 1 / (mu - lam) - 1 / mu
weights = np.cumprod([1] + [c * rho / n for n in range(1, c + 1)])
tail = weights[c] / (1 - rho)  # the states from c on
all_busy = tail / (weights[:c].sum() + tail)
wait_pooled = all_busy / (c * mu - c * lam)
### END SOLUTION
