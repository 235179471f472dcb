weight_ratio = ...  # the ratio π(2, 1) / π(0, 0)
link_idle = ...  # probability that the link is idle
voice_refused = ...  # share of voice calls that are refused
video_refused = ...  # share of video calls that are refused
### BEGIN SOLUTION
voice, video = np.array(ferry_link.call_rates) * ferry_link.call_minutes / 60
weights = {(0, 0): 1}
for n in range(3):
    if n > 0:
        weights[0, n] = weights[0, n - 1] * video / n
    for m in range(1, 5 - 2 * n):
        weights[m, n] = weights[m - 1, n] * voice / m
weight_ratio = weights[2, 1]
link_idle = 1 / sum(weights.values())
voice_refused = link_idle * sum(w for (m, n), w in weights.items() if m + 2 * n + 1 > 4)
video_refused = link_idle * sum(w for (m, n), w in weights.items() if m + 2 * n + 2 > 4)
### END SOLUTION
