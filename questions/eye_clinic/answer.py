visit_rates = ...  # visits per hour to [nurse, doctor, scanner]
route_minutes = ...  # mean times in the clinic [routine, retina], in minutes
doctor_mix = ...  # probability of one routine and two retina patients at the doctor
retina_limit = ...  # limit on the rate of retina patients, per hour
### BEGIN SOLUTION
routine, retina = eye_clinic.starts
mu = np.array(eye_clinic.service_rates)
visit_rates = np.array([routine + retina, routine + 2 * retina, retina])
nurse, doctor, scanner = 60 / (mu - visit_rates)
route_minutes = [nurse + doctor, nurse + doctor + scanner + doctor]
a1, a2 = routine / mu[1], 2 * retina / mu[1]
doctor_mix = (1 - a1 - a2) * 3 * a1 * a2**2
retina_limit = min(mu[0] - routine, (mu[1] - routine) / 2, mu[2])
### END SOLUTION
