dispersion_index = ...  # index of dispersion
chance_limit = ...  # upper end of its range for Poisson calls
poisson_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
### BEGIN SOLUTION
dispersion_index = poisson_claim.count_deviation**2 / poisson_claim.mean_count
chance_limit = 1 + 2 * np.sqrt(2 / (poisson_claim.windows - 1))
if dispersion_index < chance_limit:
    poisson_verdict = "B"
elif dispersion_index < 2 * poisson_claim.gap_scv:  # independent gaps give an index near their scv
    poisson_verdict = "C"
else:
    poisson_verdict = "D"
### END SOLUTION
