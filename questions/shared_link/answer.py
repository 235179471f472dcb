finish_times = ...  # finishing times of [file 1, file 2, file 3], in seconds
link_response = ...  # mean response time of the three files, in seconds
break_even = ...  # size x at which PS and FCFS are equally good, in seconds
### BEGIN SOLUTION
t1, t2, t3 = shared_link.starts
s1, s2, s3 = shared_link.sizes
# All three are present at t3, with this much left. From then on, by the time a file
# finishes, each of the others has had as much work as it has, or has finished.
left = np.array([s1 - (t2 - t1) - (t3 - t2) / 2, s2 - (t3 - t2) / 2, s3])
finish_times = [t3 + np.minimum(left, work).sum() for work in left]
link_response = (sum(finish_times) - t1 - t2 - t3) / 3
# With r left of file 1, sharing saves file 2 the time r - x, and costs file 1 the time x.
break_even = (s1 - (t2 - t1)) / 2
### END SOLUTION
