class_demands = ...  # demands in seconds per cycle, as [searches, updates]
at_database = ...  # mean number of requests at the database, of both classes
updates_present = ...  # mean number of updates at the database
### BEGIN SOLUTION
searches = 1 / (1 - tax_helpline.p)  # from v = 1 + p v
class_demands = [
    searches * tax_helpline.seconds[0],
    searches * tax_helpline.q * tax_helpline.seconds[1],
]
D, at_database = sum(class_demands), 0
for n in (1, 2, 3):
    T = D * (1 + at_database)
    at_database = n * T / (tax_helpline.Z + T)
updates_present = at_database * class_demands[1] / D
### END SOLUTION
