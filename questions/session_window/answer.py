def measure_window(arrivals, departures, start, end):
    """Return mean_number, rate, mean_stay."""
    ### BEGIN SOLUTION
    came, left = np.array(arrivals), np.array(departures)
    area = (left.clip(start, end) - came.clip(start, end)).sum()
    stays = (left - came)[(start < came) & (came < end)]
    return area / (end - start), len(stays) / (end - start), stays.mean()
    ### END SOLUTION
