def plan(arrival_times, service_times, growth, target, share):
    """Return workers, kept."""
    ### BEGIN SOLUTION
    workers, kept = 0, 0
    while kept < share:
        workers += 1
        finishes, met = [0] * workers, []
        for logged, size in zip(arrival_times, service_times, strict=True):
            finishes.sort()
            finishes[0] = max(finishes[0], logged / growth) + size
            met.append(finishes[0] - logged / growth <= target)
        kept = sum(met) / len(met)
    return workers, kept
    ### END SOLUTION
