port_load = ...  # probability that the port is not empty
drop_rate = ...  # packets dropped per second
port_stay = ...  # mean time at the port, sent or dropped, in milliseconds
timer_needed = ...  # ticks per second that meet the target
### BEGIN SOLUTION
arriving, sending, ticking = drop_timer.arrivals, drop_timer.mu, drop_timer.timer
port_load = arriving / (sending + ticking)
drop_rate = arriving - port_load * sending  # what is not sent
port_stay = 1000 / (sending + ticking - arriving)  # as in an M/M/1 queue
wanted_load = drop_timer.target / (1 + drop_timer.target)
timer_needed = arriving / wanted_load - sending
### END SOLUTION
