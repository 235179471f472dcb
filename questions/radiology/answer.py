radiology_model = ...  # a qlib network, with rates per second
### BEGIN SOLUTION
r = radiology
stations = [
    qlib.Station("server", discipline="PS"),
    qlib.Station("archive", discipline="FCFS"),
    qlib.Station("desks", discipline="IS"),
]
ask = qlib.CustomerClass(
    "ask",
    service_rates=[1 / r.lookup_seconds, None, 1 / r.study_seconds],
    population=r.radiologists,
)
miss = qlib.CustomerClass("miss", service_rates=[1 / r.unpack_seconds, 1 / r.archive_seconds, None])
scan = qlib.CustomerClass(
    "scan",
    service_rates=[1 / r.compress_seconds, 1 / r.archive_seconds, None],
    arrival_rates=[r.scan_rate, 0, 0],
    route=["server", "archive"],
)
switching = {
    ("desks", "ask"): {("server", "ask"): 1},
    ("server", "ask"): {
        ("archive", "miss"): r.miss_probability,
        ("desks", "ask"): 1 - r.miss_probability,
    },
    ("archive", "miss"): {("server", "miss"): 1},
    ("server", "miss"): {("desks", "ask"): 1},
}
radiology_model = qlib.Network(stations, [ask, miss, scan], switching)
### END SOLUTION
