video_load = ...  # load of the transcoder
mean_step = ...  # mean step, in minutes
late_wait = ...  # wait of video n, in hours
critical_rate = ...  # uploads per hour below which the queue is stable
### BEGIN SOLUTION
share = video_backlog.long_share
mean_service = share * video_backlog.long_minutes + (1 - share) * video_backlog.short_minutes
mean_gap = 60 / video_backlog.per_hour
video_load = mean_service / mean_gap
mean_step = mean_service - mean_gap
late_wait = video_backlog.n * mean_step / 60
critical_rate = 60 / mean_service
### END SOLUTION
