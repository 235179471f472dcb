bench_speeds = ...  # [μ1, μ2, μ3], per hour
bench_rates = ...  # [λ1, λ2, λ3], per hour
bench_numbers = ...  # [L1, L2, L3]
phones_in_shop = ...  # L
hours_in_shop = ...  # R, in hours
### BEGIN SOLUTION
bench_speeds = [60 / 2, 60 / 4, 60 / 3]
software = (20 / 3) / (1 - 1 / 5)
testing = 10 / (3 / 4)  # phones leave from testing only, and as fast as they come
hardware = 10 / 3 + testing / 4
bench_rates = [software, hardware, testing]
bench_numbers = [lam / (mu - lam) for lam, mu in zip(bench_rates, bench_speeds, strict=True)]
phones_in_shop = sum(bench_numbers)
hours_in_shop = phones_in_shop / 10
### END SOLUTION
