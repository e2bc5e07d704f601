"""Joins the supervisor to ROS 2, which is imported only when it is used, from the user's installation."""
