"""A vehicle interface for Autoware. Only `node` touches ROS, so the rest is tested in simulated time."""
