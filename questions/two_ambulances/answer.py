due_verdict = ...  # the verdict on the claim: "A", "B", "C" or "D"
north_first = ...  # probability that North is back first
first_back = ...  # mean time until one is back, in minutes
both_back = ...  # mean time until both are back, in minutes
### BEGIN SOLUTION
due_verdict = "B"
north, south = 1 / two_ambulances.north_minutes, 1 / two_ambulances.south_minutes
north_first = north / (north + south)
first_back = 1 / (north + south)
both_back = first_back + north_first / south + (1 - north_first) / north
### END SOLUTION
