dropped_share = ...  # share of the packets dropped, from 0 to 1
port_response = ...  # mean response time of the packets sent, in ms
port_utilization = ...  # utilization, from 0 to 1
port_number = ...  # mean number of packets present, L
availability = ...  # availability, from 0 to 1
### BEGIN SOLUTION
sent, free_at, work = [], 0, 0
for arrival, size in zip(router_port.arrivals, router_port.sizes, strict=True):
    if sum(left > arrival for came, left in sent) < router_port.capacity:
        free_at = max(arrival, free_at) + size
        sent.append((arrival, free_at))
        work += size
present = [sum(came <= t < left for came, left in sent) for t in range(router_port.watched)]

dropped_share = (6 - len(sent)) / 6
port_response = np.mean([left - came for came, left in sent])
port_utilization = work / router_port.watched
port_number = np.mean(present)
availability = np.mean([count < router_port.capacity for count in present])
### END SOLUTION
