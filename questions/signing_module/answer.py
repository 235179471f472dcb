waiting_chance = ...  # probability that a payment has to wait
signing_wait = ...  # mean wait, in milliseconds
slow_chance = ...  # probability that a wait counts as slow
most_payments = ...  # payments per second at which the mean wait reaches the limit
### BEGIN SOLUTION
lam, mu = signing_module.per_second, 1000 / signing_module.signing_ms
waiting_chance = lam / mu
signing_wait = 1000 * waiting_chance / (mu - lam)
slow_chance = waiting_chance * np.exp(-(mu - lam) * signing_module.slow_ms / 1000)
allowed = signing_module.allowed_ms / 1000  # set equal to λ / (μ (μ − λ)), and solve for λ
most_payments = allowed * mu**2 / (1 + allowed * mu)
### END SOLUTION
