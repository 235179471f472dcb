tyre_shop = ...  # a qlib queue, with rates per hour
### BEGIN SOLUTION
shape = round((fitting_bay.fitting_minutes / fitting_bay.deviation_minutes) ** 2)
tyre_shop = qlib.Queue(
    f"M/G/{fitting_bay.bays}/{fitting_bay.bays + fitting_bay.spaces}",
    arrival_rate=(fitting_bay.logged + fitting_bay.drove_on) / fitting_bay.hours,
    service_time=qlib.Erlang(shape, mean=fitting_bay.fitting_minutes / 60),
)
### END SOLUTION
