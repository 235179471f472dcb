gamma_shape = ...  # shape of the fitted gamma
gamma_scale = ...  # its scale, in ms
poisson_response = ...  # mean response time with Poisson arrivals, in ms
kingman_response = ...  # mean response time by Kingman's approximation, in ms
### BEGIN SOLUTION
cs2 = (speech_service.deviation_ms / speech_service.mean_ms) ** 2
gamma_shape, gamma_scale = 1 / cs2, speech_service.mean_ms * cs2
rho = speech_service.rate * speech_service.mean_ms / 1000
mm1_wait = rho / (1 - rho) * speech_service.mean_ms
poisson_response = speech_service.mean_ms + (1 + cs2) / 2 * mm1_wait
kingman_response = speech_service.mean_ms + (speech_service.gap_scv + cs2) / 2 * mm1_wait
### END SOLUTION
