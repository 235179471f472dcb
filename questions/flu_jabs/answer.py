booth_shares = ...  # shares of time with [0, 1, 2, 3] people at the booth
walk_away = ...  # share of those who come that walk away
no_wait = ...  # share of those who get a jab that do not wait
### BEGIN SOLUTION
jabs_per_hour = 60 / flu_jabs.jab_minutes
weights = [1]
for stays in [1, *flu_jabs.stay]:
    weights.append(weights[-1] * flu_jabs.arrival_rate * stays / jabs_per_hour)
booth_shares = np.array(weights) / sum(weights)
jabs_given = jabs_per_hour * (1 - booth_shares[0])
walk_away = 1 - jabs_given / flu_jabs.arrival_rate
no_wait = flu_jabs.arrival_rate * booth_shares[0] / jabs_given
### END SOLUTION
