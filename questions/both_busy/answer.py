phone_verdict = ...  # the verdict on the claim: "A", "B", "C" or "D"
staff_busy = ...  # utilizations, as [nurse, doctor]
busy_together = ...  # fraction of time that the nurse and the doctor are both busy
### BEGIN SOLUTION
phone_verdict = "C"
nurse, doctor, pharmacist = clinic.minutes
weight = {
    (a, b): nurse**a * doctor**b * pharmacist ** (3 - a - b) for a in range(4) for b in range(4 - a)
}
total = sum(weight.values())
staff_busy = [sum(w for n, w in weight.items() if n[i] > 0) / total for i in (0, 1)]
busy_together = (weight[1, 1] + weight[2, 1] + weight[1, 2]) / total
### END SOLUTION
