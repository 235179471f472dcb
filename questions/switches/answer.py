switch_rate = ...  # rate through each switch, in frames per millisecond
frame_time = ...  # mean time until delivery, in milliseconds
doubling_probability = ...  # value of p at which that time has doubled
### BEGIN SOLUTION
K, gamma, mu, p = switches.K, switches.gamma, switches.mu, switches.p
switch_rate = gamma / p  # from λ = γ + (1 − p) λ
frame_time = K / (p * mu - gamma)
# The time doubles when p μ − γ halves: p is then halfway to γ/μ.
doubling_probability = (p + gamma / mu) / 2
### END SOLUTION
