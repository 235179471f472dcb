second_wait = ...  # mean wait of patient 2, in minutes
kept_waiting = ...  # steady-state probability that a patient has to wait
steady_wait = ...  # steady-state mean wait, in minutes
### BEGIN SOLUTION
p, u = dental_slots.p, dental_slots.long_minutes - dental_slots.slot_minutes
second_wait = 2 * u * p * p + u * (1 - p) * p  # long and long, or short and long
# The guess gives r = p + (1 − p) r³. Its roots are one below 0, the one we want, and 1.
kept_waiting = sorted(np.roots([1 - p, 0, -1, p]).real)[1]
steady_wait = u * kept_waiting / (1 - kept_waiting)
### END SOLUTION
