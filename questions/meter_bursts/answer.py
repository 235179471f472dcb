mean_load = ...  # mean load on each worker today
last_wait = ...  # wait of a burst's last reading today, in seconds
faster_wait = ...  # the same in the log played twice as fast, in seconds
workers_needed = ...  # fewest workers for twice as many meters
### BEGIN SOLUTION
# The seconds of work in one burst.
work = meter_bursts.burst_rate * meter_bursts.burst * meter_bursts.service_ms / 1000
mean_load = work / meter_bursts.period / meter_bursts.workers
last_wait = (work - meter_bursts.workers * meter_bursts.burst) / meter_bursts.workers
faster_wait = (work - meter_bursts.workers * meter_bursts.burst / 2) / meter_bursts.workers
workers_needed = 1
while 2 * work / workers_needed - meter_bursts.burst > meter_bursts.limit:
    workers_needed += 1
### END SOLUTION
