rack_wait = ...  # mean wait on the rack, in minutes
booth_utilization = ...  # fraction of the time that a booth is busy
doors_in_shop = ...  # mean number of doors in the whole shop
### BEGIN SOLUTION
per_minute = paint_shop.per_hour / 60
rack_wait = paint_shop.on_rack / per_minute
booth_utilization = per_minute * paint_shop.painting_minutes / paint_shop.booths
doors_in_shop = per_minute * (rack_wait + paint_shop.painting_minutes + paint_shop.drying_minutes)
### END SOLUTION
