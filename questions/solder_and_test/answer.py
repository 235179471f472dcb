stream_verdict = ...  # when the tester's arrivals are Poisson: "A", "B", "C" or "D"
test_wait = ...  # mean wait for the tester today, in minutes
robot_time = ...  # mean time through the whole line with the robot, in minutes
line_empty = ...  # probability that the whole line is empty, with the robot
### BEGIN SOLUTION
stream_verdict = "B"
lam = solder_and_test.board_rate / 60  # per minute
solder, test = solder_and_test.solder_minutes, solder_and_test.test_minutes
test_wait = lam * test**2 / (2 * (1 - lam * test))
# Boards leave the robot at least one soldering time apart, so none waits for the tester.
robot_time = lam * solder**2 / (2 * (1 - lam * solder)) + solder + test
line_empty = (1 - lam * solder) * np.exp(-lam * test)  # the robot has been idle for a whole test
### END SOLUTION
