silence_verdict = ...  # the verdict on the claim: "A", "B", "C" or "D"
silence_chance = ...  # probability that no packet leaves in such an interval
number_after = ...  # mean number at the port, given the silence
next_out = ...  # mean time until a packet leaves an empty port, in milliseconds
### BEGIN SOLUTION
silence_verdict = "C"
lam, mu = silent_port.packet_rate / 1000, silent_port.service_rate / 1000  # per millisecond
silence_chance = np.exp(-lam * silent_port.silence_ms)
number_after = lam / (mu - lam)
next_out = 1 / lam + 1 / mu
### END SOLUTION
