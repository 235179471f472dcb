swap_station = ...  # a qlib.Queue, with rates per hour
### BEGIN SOLUTION
room = battery_swap.bays + battery_swap.lane_places
swap_station = qlib.Queue(
    f"M/D/{battery_swap.bays}/{room}",
    arrival_rate=battery_swap.cars_per_hour,
    service_time=qlib.Deterministic(battery_swap.swap_minutes / 60),
)
### END SOLUTION
