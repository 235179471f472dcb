prescription_model = ...  # a qlib network, with rates per second
### BEGIN SOLUTION
app_check, app_issue = (1000 / ms for ms in prescriptions.app_ms)
database, signer = 1000 / prescriptions.database_ms, 1000 / prescriptions.signer_ms
check = qlib.CustomerClass(
    "check",
    service_rates=[database, None, app_check],
    arrival_rates=[0, 0, prescriptions.rates[0]],
    route=["app", "db", "app"],
)
issue = qlib.CustomerClass(
    "issue",
    service_rates=[database, signer, app_issue],
    arrival_rates=[0, 0, prescriptions.rates[1]],
    route=["app", "db", "signer", "db"],
)
machines = [qlib.Station("db"), qlib.Station("signer")]
machines.append(qlib.Station("app", discipline="PS"))
prescription_model = qlib.Network(machines, [check, issue])
### END SOLUTION
