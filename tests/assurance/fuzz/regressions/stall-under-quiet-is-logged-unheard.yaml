format_version: 1
found: "silent_handover (REA-8) at 0.520 s: engaged became faulted for loop_stall at 0.212 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"pedals": "none"}, "steering": {"max_lateral_jerk_mps3": 15.0, "excess_ratio": 1.1, "following_s": 1.0, "quiet": true}, "brake": {"stop_decel_mps2": 4.0}, "throttle": {"max_fraction": 1.0}, "ulc": {"max_accel_mps2": 3.0, "max_decel_mps2": 4.0}, "reactions": {"client_timeout": "release", "module_fault": "stop", "report_timeout": "stop", "wheel_not_following": "stop", "second_commander": "stop", "bus_failure": "stop"}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "stall", "seconds": 0.0924}
