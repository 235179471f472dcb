admitted_rate = ...  # packets admitted per second
packet_delay = ...  # mean time of an admitted packet in the router, in milliseconds
link_busy = ...  # fraction of the time that the link is busy
packets_waiting = ...  # mean number of packets waiting
### BEGIN SOLUTION
admitted_rate = branch_router.offered - branch_router.drop_share * branch_router.offered
per_ms = admitted_rate / 1000
packet_delay = branch_router.mean_packets / per_ms
link_busy = per_ms * branch_router.sending_ms
packets_waiting = per_ms * (packet_delay - branch_router.sending_ms)
### END SOLUTION
