scope_model = ...  # a qlib network, with rates per hour
### BEGIN SOLUTION
again = unit.fail_probability
minutes = [unit.procedure_minutes, unit.sink_minutes, unit.washer_minutes, unit.drying_minutes]
scope_model = qlib.closed_network(
    population=unit.scopes,
    names=["rooms", "sink", "washers", "cabinet"],
    service_rates=[60 / m for m in minutes],
    servers=[unit.rooms, 1, 2, unit.scopes],
    routing=[[0, 1, 0, 0], [0, 0, 1, 0], [0, again, 0, 1 - again], [1, 0, 0, 0]],
)
### END SOLUTION
