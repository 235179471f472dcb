toll_wait = ...  # estimate of the mean wait, in seconds
toll_error = ...  # half-width of the 95% interval, in seconds
cars_needed = ...  # cars to measure in all, after the warm-up
### BEGIN SOLUTION
means = np.array(bridge_batches.batch_means[1:])
toll_wait = means.sum() / 5
toll_error = 2.776 * np.sqrt(((means - toll_wait) ** 2).sum() / 4 / 5)
cars_needed = 5 * bridge_batches.batch_size * (toll_error / bridge_batches.wanted) ** 2
### END SOLUTION
