quarry_model = ...  # a qlib network, with rates per hour
### BEGIN SOLUTION
fuel = quarry.refuel_probability
minutes = [
    quarry.shovel_minutes,
    quarry.drive_minutes,
    quarry.crusher_minutes,
    quarry.pump_minutes,
    quarry.drive_minutes,
]
quarry_model = qlib.closed_network(
    population=quarry.trucks,
    names=["shovel", "road out", "crusher", "pump", "road back"],
    service_rates=[60 / m for m in minutes],
    servers=[1, "inf", 1, 1, "inf"],
    routing=[
        [0, 1, 0, 0, 0],
        [0, 0, 1, 0, 0],
        [0, 0, 0, fuel, 1 - fuel],
        [0, 0, 0, 0, 1],
        [1, 0, 0, 0, 0],
    ],
)
### END SOLUTION
