turn_rate = ...  # rate at which turns end, per second
return_probability = ...  # probability of going to the back after a turn
joining_rate = ...  # total rate of joining the queue, per second
job_time = ...  # mean time of a job, in seconds
slice_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
### BEGIN SOLUTION
gamma, mu, theta = time_slices.gamma, time_slices.mu, time_slices.theta
turn_rate = mu + theta  # the first of two exponential clocks
return_probability = theta / (mu + theta)
joining_rate = gamma * (mu + theta) / mu
# The load is joining_rate / turn_rate = γ/μ whatever θ is, so the count is that of M/M/1.
job_time = 1 / (mu - gamma)
slice_verdict = "B"
### END SOLUTION
