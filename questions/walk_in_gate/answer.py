total_weights = ...  # total weights of the states with [one, two, three] patients inside
clinic_empty = ...  # probability that the clinic is empty
seen_rate = ...  # people who go in per hour
clinic_minutes = ...  # mean stay of a patient who goes in, in minutes
### BEGIN SOLUTION
a = walk_in_gate.arrivals * walk_in_gate.nurse_minutes / 60
b = walk_in_gate.arrivals * walk_in_gate.doctor_minutes / 60
g1, g2 = walk_in_gate.g1, walk_in_gate.g2
w1 = a + b
w2 = g1 * (a**2 + a * b + b**2)
w3 = g1 * g2 * (a**3 + a**2 * b + a * b**2 + b**3)
total_weights = [w1, w2, w3]
G = 1 + w1 + w2 + w3
clinic_empty = 1 / G
seen_rate = walk_in_gate.arrivals * (1 + g1 * w1 + g2 * w2) / G
clinic_minutes = 60 * (w1 + 2 * w2 + 3 * w3) / G / seen_rate
### END SOLUTION
