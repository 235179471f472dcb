beds_verdict = ...  # verdict on the director's claim: "A", "B", "C" or "D"
hip_share = ...  # share of the admissions that are hip patients
other_stay = ...  # mean stay of the other patients, in days
beds_after = ...  # mean number of occupied beds under the plan
### BEGIN SOLUTION
beds_verdict = "B"
hips_per_day = long_stays.bed_share * long_stays.occupied / long_stays.hip_days
hip_share = hips_per_day / long_stays.admissions
# The mean stay of all patients is a weighted mean of the two kinds.
overall = long_stays.occupied / long_stays.admissions
other_stay = (overall - hip_share * long_stays.hip_days) / (1 - hip_share)
days_saved = long_stays.hip_days - long_stays.move_after
beds_after = long_stays.occupied - hips_per_day * days_saved
### END SOLUTION
