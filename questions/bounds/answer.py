demands = ...  # demands in seconds, as [A, B, C]
bottleneck = ...  # the bottleneck: "A", "B" or "C"
ceiling = ...  # ceiling on the throughput, in pages per second
knee = ...  # number of users at which the bounds meet, N*
least_page_time = ...  # lower bound on the time for a page, in seconds
new_ceiling = ...  # ceiling after the upgrade, in pages per second
### BEGIN SOLUTION
demands = [v * ms / 1000 for v, ms in zip(bounds.visits, bounds.milliseconds, strict=True)]
*_, second, worst = sorted(demands)
bottleneck = "ABC"[demands.index(worst)]
ceiling = 1 / worst
knee = (bounds.Z + sum(demands)) / worst
least_page_time = max(sum(demands), bounds.N * worst - bounds.Z)
new_ceiling = min(2 / worst, 1 / second)
### END SOLUTION
