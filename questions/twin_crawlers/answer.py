crawler_loads = ...  # share of the time that each crawler is busy, as [A, B]
crawler_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
crawler_limit = ...  # rate of new addresses at which A is overloaded, per second
### BEGIN SOLUTION
(new_a, new_b), (mu_a, mu_b) = twin_crawlers.arrivals, twin_crawlers.service_rates
p, busy_b = twin_crawlers.p, 1
for _ in range(30):
    busy_a = new_a / (mu_a + p * mu_b * busy_b)
    busy_b = new_b / (mu_b + p * mu_a * busy_a)
crawler_loads = [busy_a, busy_b]
crawler_verdict = "D"
# At the limit A never rests, so B gets p * mu_a notices a second.
crawler_limit = mu_a + p * mu_b * new_b / (mu_b + p * mu_a)
### END SOLUTION
