dropped = ...  # probability that a packet is dropped
sent_rate = ...  # packets sent per second
packets_present = ...  # mean number of packets in the gateway
delay_ms = ...  # mean time in the gateway, in milliseconds
### BEGIN SOLUTION
mu = 1000 / sensor_gateway.milliseconds
weights = [
    (sensor_gateway.rate / mu) ** n for n in range(sensor_gateway.places + 2)
]  # 0 to places + 1
pi = np.array(weights) / sum(weights)
dropped = pi[-1]
sent_rate = mu * (1 - pi[0])  # the radio sends whenever the gateway is not empty
packets_present = sum(n * p for n, p in enumerate(pi))
delay_ms = 1000 * packets_present / sent_rate
### END SOLUTION
