def booth_waits(arrivals, sizes, servers):
    """Return the waiting time of each traveller."""
    ### BEGIN SOLUTION
    free_at, waits = [0] * servers, []
    for arrival, size in zip(arrivals, sizes, strict=True):
        free_at.sort()
        waits.append(max(0, free_at[0] - arrival))
        free_at[0] = arrival + waits[-1] + size
    return waits
    ### END SOLUTION
