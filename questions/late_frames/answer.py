def send_frames(gaps, services, limit):
    """Return found, dropped."""
    ### BEGIN SOLUTION
    found, clock, free_at = [], 0, 0
    for gap, service in zip([0, *gaps], services, strict=True):
        clock += gap
        found.append(max(free_at - clock, 0))
        if found[-1] <= limit:
            free_at = clock + found[-1] + service
    return found, sum(work > limit for work in found)
    ### END SOLUTION
