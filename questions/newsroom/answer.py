others_found = ...  # mean number found by a request [picture, video]
request_times = ...  # mean times at the server [picture, video], in seconds
story_limit = ...  # limit on the rate of stories, per second
story_time = ...  # mean time of a story at half that rate, in seconds
### BEGIN SOLUTION
D, Z = np.array(newsroom.demands), np.array(newsroom.desk_seconds)


def at_server(pictures, videos, D):
    if min(pictures, videos) < 0:
        return 0
    fewer = [at_server(pictures - 1, videos, D), at_server(pictures, videos - 1, D)]
    T = D * (1 + np.array(fewer))
    return np.array([pictures, videos]) @ (T / (Z + T))


others_found = np.array([at_server(1, 1, D), at_server(2, 0, D)])
request_times = D * (1 + others_found)
story_limit = 1 / newsroom.story_seconds  # closed chains do not count
story_time = newsroom.story_seconds * (1 + at_server(2, 1, D / 0.5)) / 0.5
### END SOLUTION
