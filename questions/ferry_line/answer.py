call_minutes = ...  # mean length of a call, in minutes
line_model = ...  # a qlib.Queue, with rates per hour
### BEGIN SOLUTION
call_hours = ferry_line.busy_agents / ferry_line.answered
call_minutes = 60 * call_hours
line_model = qlib.Queue(
    f"M/M/{ferry_line.agents}/{ferry_line.agents + ferry_line.hold_places}",
    arrival_rate=ferry_line.answered + ferry_line.turned_away,
    service_time=qlib.Exponential(mean=call_hours),
)
### END SOLUTION
