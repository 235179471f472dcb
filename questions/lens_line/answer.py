lens_model = ...  # a qlib.GNetwork, with rates per hour
### BEGIN SOLUTION
steps = [lens_line.grind_minutes, lens_line.coat_minutes, lens_line.inspect_minutes]
lens_model = qlib.GNetwork(
    names=["grinder", "coater", "inspection"],
    arrival_rates=[lens_line.lenses, 0, 0],
    service_rates=[60 / minutes for minutes in steps],
    routing=[[0, 1, 0], [0, 0, 1], [0, lens_line.recoat_probability, 0]],
    negative_arrival_rates=[0, 60 / lens_line.audit_minutes, 0],
    negative_routing=[[0, 0, 0], [0, 0, 0], [lens_line.crack_probability, 0, 0]],
)
### END SOLUTION
