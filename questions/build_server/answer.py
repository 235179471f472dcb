order_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
spt_response = ...  # mean response time under SPT, in minutes
srpt_response = ...  # mean response time under SRPT, in minutes
### BEGIN SOLUTION
order_verdict = "C"


def mean_stay(interrupts):
    left, job, area = {}, None, 0
    for minute in range(build_server.arrivals[-1] + sum(build_server.sizes)):
        if minute in build_server.arrivals:
            left[minute] = build_server.sizes[build_server.arrivals.index(minute)]
        area += len(left)
        if left:
            if interrupts or job not in left:
                job = min(left, key=left.get)
            left[job] -= 1
            if left[job] == 0:
                del left[job]
    return area / 4


spt_response = mean_stay(interrupts=False)
srpt_response = mean_stay(interrupts=True)
### END SOLUTION
