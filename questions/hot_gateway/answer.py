busy_by_mode = ...  # probability of being busy, as [at full speed, in slow mode]
slow_share = ...  # share of time in slow mode
lost_share = ...  # share of packets lost
coupling = ...  # the coupling ε
cooling_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
### BEGIN SOLUTION
rho = hot_gateway.arrival_rate / np.array(hot_gateway.service_rates)
total = 1 + rho + rho**2
busy_by_mode, full = 1 - 1 / total, rho**2 / total
heating = hot_gateway.alpha * busy_by_mode[0]
slow_share = heating / (heating + hot_gateway.beta)
lost_share = (1 - slow_share) * full[0] + slow_share * full[1]
# The busiest state has one packet at full speed: any of three things can happen there.
busiest = hot_gateway.arrival_rate + hot_gateway.service_rates[0] + hot_gateway.alpha
coupling = max(hot_gateway.alpha, hot_gateway.beta) / busiest
cooling_verdict = "B"
### END SOLUTION
