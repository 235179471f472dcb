sharing_time = ...  # mean response time under PS, in minutes
three_or_more = ...  # probability of three or more clips under LCFS-PR
in_order_time = ...  # mean response time under FCFS, in minutes
percentile_verdict = ...  # the claim: "A", "B", "C" or "D"
### BEGIN SOLUTION
rho = transcoder.rate / 60 * transcoder.minutes
sharing_time = transcoder.minutes / (1 - rho)
three_or_more = 1 - sum((1 - rho) * rho**n for n in range(3))
in_order_time = transcoder.minutes * (1 + (1 + transcoder.scv) / 2 * rho / (1 - rho))
percentile_verdict = "B"
### END SOLUTION
