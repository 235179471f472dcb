clinic_model = ...  # a qlib network, with rates per hour
most_patients = ...  # new patients per hour
### BEGIN SOLUTION
q = clinic.xray_probability
clinic_model = qlib.open_network(
    names=["doctors", "X-ray", "desk"],
    arrival_rates=[0, 0, clinic.patients_per_hour],
    service_rates=[60 / clinic.doctor_minutes, 60 / clinic.xray_minutes, 60 / clinic.desk_minutes],
    routing=[[0, q, 0], [1, 0, 0], [1, 0, 0]],
    servers=[clinic.doctors, 1, 1],
)
# The minutes of work that one patient brings to each server. The largest sets the limit.
work = [
    clinic.doctor_minutes / (1 - q) / clinic.doctors,
    clinic.xray_minutes * q / (1 - q),
    clinic.desk_minutes,
]
most_patients = 60 / max(work)
### END SOLUTION
