departures = ...  # a list of four times, in minutes
mean_wait = ...  # mean waiting time, in minutes
mean_response = ...  # mean response time, in minutes
### BEGIN SOLUTION
departures = [2 + 4, 6 + 5, 11 + 1, 15 + 2]  # each start, plus the service time
mean_wait = (0 + (6 - 3) + (11 - 5) + 0) / 4
mean_response = mean_wait + (4 + 5 + 1 + 2) / 4
### END SOLUTION
