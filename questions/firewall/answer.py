silence_chance = ...  # probability that no packet leaves the firewall in time t
after_silence = ...  # mean number at the firewall after such a silence
one_and_two = ...  # probability of one at the firewall and two at the link
packet_time = ...  # mean time through firewall and link, in ms
### BEGIN SOLUTION
per_ms = firewall.rate / 1000
rho1, rho2 = per_ms * firewall.firewall_ms, per_ms * firewall.link_ms
silence_chance = np.exp(-per_ms * firewall.silence_ms)  # departures are Poisson
after_silence = rho1 / (1 - rho1)  # and say nothing about the present state
one_and_two = (1 - rho1) * rho1 * (1 - rho2) * rho2**2
packet_time = (rho1 / (1 - rho1) + rho2 / (1 - rho2)) / per_ms
### END SOLUTION
