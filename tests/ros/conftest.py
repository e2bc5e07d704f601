"""These tests run real ROS nodes, so they are collected only inside `confined.sh`: see `make test-ros`."""

import os

collect_ignore_glob = [] if os.environ.get("DBW_ROS_IS_CONFINED") else ["test_*.py"]
