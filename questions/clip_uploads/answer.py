site_model = ...  # a qlib network, with rates per minute
### BEGIN SOLUTION
passes = 1 - clip_uploads.reject_probability
to_convert = passes * clip_uploads.convert_probability
site_model = qlib.open_network(
    arrival_rates=[clip_uploads.upload_rate, 0, clip_uploads.partner_rate],
    service_rates=[60 / s for s in clip_uploads.seconds],
    routing=[[0, to_convert, passes - to_convert], [0, 0, 1], [0, 0, 0]],
    servers=[1, 2, 1],
    names=["scan", "convert", "publish"],
)
### END SOLUTION
