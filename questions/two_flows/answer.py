packets_found = ...  # packets that a voice packet finds, as [link 1, link 2]
voice_rate = ...  # new voice throughput, in packets per second
voice_numbers = ...  # new mean numbers of voice packets, as [link 1, link 2]
corrected_found = ...  # packets found at link 1, with Linearizer's correction
digits_verdict = ...  # your verdict on the claim: "A", "B", "C" or "D"
### BEGIN SOLUTION
(N1, N2), voice, video = two_flows.windows, np.array(two_flows.voice), np.array(two_flows.video)
packets_found = video + voice * (N1 - 1) / N1
T = two_flows.demands * (1 + packets_found)
X = N1 / (two_flows.Z + T.sum())  # per millisecond
voice_rate, voice_numbers = 1000 * X, X * T
fractions = np.array([voice[0] / N1, video[0] / N2]) - two_flows.drops
corrected_found = fractions @ [N1 - 1, N2]
digits_verdict = "C"
### END SOLUTION
