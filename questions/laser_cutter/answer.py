mean_square = ...  # mean square of the cutting time, in minutes squared
job_wait = ...  # mean wait before cutting, in minutes
jobs_present = ...  # mean number of jobs at the cutter
most_jobs = ...  # highest arrival rate that meets the target, per hour
### BEGIN SOLUTION
times = np.array([laser_cutter.short, laser_cutter.long])
shares = np.array([1 - laser_cutter.long_share, laser_cutter.long_share])
lam, mean_time = laser_cutter.per_hour / 60, shares @ times
mean_square = shares @ times**2
job_wait = lam * mean_square / (2 * (1 - lam * mean_time))
jobs_present = lam * (job_wait + mean_time)
# W = E[S²] / (2 (gap − E[S])), where gap = 1/λ. Solve for the gap.
shortest_gap = mean_time + mean_square / (2 * (laser_cutter.target - mean_time))
most_jobs = 60 / shortest_gap
### END SOLUTION
