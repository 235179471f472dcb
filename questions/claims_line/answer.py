mean_call = ...  # mean length of a call, in minutes
agent_load = ...  # the load, as a fraction and not a percentage
call_scv = ...  # scv of a call's length, with short and long calls
script_scv = ...  # scv of a call's length, with the script
### BEGIN SOLUTION
lengths = np.array([claims_line.short_minutes, claims_line.long_minutes])
shares = np.array([1 - claims_line.long_share, claims_line.long_share])
mean_call = shares @ lengths
agent_load = claims_line.calls_per_hour * mean_call / (60 * claims_line.agents)
call_scv = shares @ (lengths - mean_call) ** 2 / mean_call**2
k, step = claims_line.steps, claims_line.step_minutes
script_scv = k * step**2 / (k * step) ** 2  # variances add, and so do means
### END SOLUTION
