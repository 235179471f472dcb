balance_verdict = ...  # verdict on the planner's claim: "A", "B", "C" or "D"
step_deviation = ...  # standard deviation of a step, in seconds
pump_wait = ...  # mean wait of pump n, in minutes
later_pump = ...  # number of the pump whose mean wait is larger by the factor
### BEGIN SOLUTION
balance_verdict = "C"
variance = leak_test.gap_deviation**2 + leak_test.test_deviation**2
step_deviation = np.sqrt(variance)
pump_wait = np.sqrt(2 * variance * leak_test.n / np.pi) / 60
later_pump = (leak_test.factor * pump_wait * 60) ** 2 * np.pi / (2 * variance)
### END SOLUTION
