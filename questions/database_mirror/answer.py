half_visits = ...  # visits [dispatcher, master, mirror] at p = 1/2
half_time = ...  # mean response time at p = 1/2, in seconds
best_share = ...  # the best p
best_time = ...  # mean response time at the best p, in seconds
least_hit_rate = ...  # the q below which the mirror should be idle
### BEGIN SOLUTION
half_visits = [1, 0.5 + 0.5 * 0.25, 0.5]
half_time = 1 / 100 + 0.625 / (25 - 10) + 0.5 / (12 - 8)
# R'(p) = 25 q / (25 − λ2)² − 12 / (12 − λ3)², which is zero when 21 − 12p = 1.25 (16p − 4).
best_share = 13 / 16
v2, v3 = best_share + 0.25 * (1 - best_share), 1 - best_share
best_time = 1 / 100 + v2 / (25 - 16 * v2) + v3 / (12 - 16 * v3)
# At p = 1 the derivative is 25 q / 9² − 1 / 12. The mirror helps if that is positive.
least_hit_rate = 81 / (25 * 12)
### END SOLUTION
