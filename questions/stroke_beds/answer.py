offered_load = ...  # offered load a
overflowing = ...  # with unlimited beds, probability of more than c patients
sent_elsewhere = ...  # with c beds, probability that a patient is sent elsewhere
beds_in_use = ...  # with c beds, mean number in use
### BEGIN SOLUTION
offered_load = stroke_beds.per_day / 24 * stroke_beds.hours
weights = np.cumprod([1] + [offered_load / n for n in range(1, stroke_beds.beds + 1)])
overflowing = 1 - weights.sum() / np.exp(offered_load)
sent_elsewhere = weights[-1] / weights.sum()
beds_in_use = np.arange(stroke_beds.beds + 1) @ weights / weights.sum()
### END SOLUTION
