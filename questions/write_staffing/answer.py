def staffing(calls_per_hour, minutes, limit_seconds, target):
    """Return agents, in_time, mean_wait."""
    ### BEGIN SOLUTION
    a = calls_per_hour * minutes / 60
    agents, lost, in_time = 0, 1.0, 0.0
    while in_time < target:
        agents += 1
        lost = a * lost / (agents + a * lost)
        if agents > a:
            must_wait = agents * lost / (agents - a + a * lost)
            wait_if_waiting = 60 * minutes / (agents - a)
            in_time = 1 - must_wait * np.exp(-limit_seconds / wait_if_waiting)
    return agents, in_time, must_wait * wait_if_waiting
    ### END SOLUTION
