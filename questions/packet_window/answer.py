window_column = ...  # [G(1), G(2), G(3), G(4)], from demands in milliseconds
packet_rate = ...  # throughput, in packets per second
exactly_two = ...  # probability of exactly two packets at the radio link
at_radio = ...  # mean number of packets at the radio link
radio_time = ...  # mean time at the radio link, in milliseconds
### BEGIN SOLUTION
G = [1, 0, 0, 0, 0]
for D in links.milliseconds:
    for n in (1, 2, 3, 4):
        G[n] += D * G[n - 1]
window_column = G[1:]
packet_rate = 1000 * G[3] / G[4]
at_least = [links.milliseconds[1] ** m * G[4 - m] / G[4] for m in range(5)]
exactly_two = at_least[2] - at_least[3]
at_radio = sum(at_least[1:])
radio_time = at_radio / (packet_rate / 1000)
### END SOLUTION
