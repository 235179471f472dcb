helpline = ...  # a qlib.Queue, with rates per hour
### BEGIN SOLUTION
helpline = qlib.Queue(
    f"M/M/{boiler_line.advisers}/{boiler_line.advisers + boiler_line.on_hold}",
    interarrival_time=qlib.Exponential(mean=boiler_line.gap_seconds / 3600),
    service_time=qlib.Exponential(mean=boiler_line.minutes / 60),
)
### END SOLUTION
