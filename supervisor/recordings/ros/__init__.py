"""The readers of ROS bags, and of the CSV files that are exported from them.

`bags` and `exports` both give samples, and `samples` turns those into the frames of the bus.
"""
