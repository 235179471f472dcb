lift_load = ...  # load of the lift
lift_model = ...  # a qlib.Queue, in minutes
### BEGIN SOLUTION
filling = cage_lift.cage_size * 60 / cage_lift.parcels_per_hour
round_trip = cage_lift.up_minutes + cage_lift.down_minutes
lift_load = round_trip / filling
lift_model = qlib.Queue(
    "G/G/1",
    interarrival_time=qlib.Erlang(cage_lift.cage_size, mean=filling),
    service_time=qlib.Deterministic(round_trip),
)
### END SOLUTION
