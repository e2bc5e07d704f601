"""Reads ROS bags, and the CSV files that are exported from them.

`bags` and `exports` both give samples, and `samples` turns those into the frames of the bus.
"""
