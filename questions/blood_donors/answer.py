screened_rate = ...  # donors who leave screening, per hour
two_and_one = ...  # probability of two at screening and one at the couch
visit_time = ...  # mean length of a whole visit, in minutes
quicker_visit = ...  # mean length of a whole visit with quicker screening, in minutes
### BEGIN SOLUTION
screened_rate = lam = blood_donors.donor_rate
mu1, mu2 = 60 / blood_donors.screening_minutes, 60 / blood_donors.couch_minutes
two_and_one = (1 - lam / mu1) * (lam / mu1) ** 2 * (1 - lam / mu2) * (lam / mu2)
visit_time = 60 / (mu1 - lam) + 60 / (mu2 - lam)
quicker_visit = 60 / (2 * mu1 - lam) + 60 / (mu2 - lam)
### END SOLUTION
