format_version: 1
found: "holding_in_motion (REA-7) at 1.190 s: holding at 0.23 m/s"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc", "brake_cancels": false}, "brake": {"max_decel_mps2": 6.0}, "shift": {"confirm_s": 0.7}, "ulc": {"max_decel_mps2": 1.0, "allow_shift": true, "allow_leave_park": true}, "timing": {"report_timeout_s": 0.2, "slow_report_timeout_s": 0.5}, "reactions": {"second_commander": "stop"}}
car: {"steering_report_period_s": 0.01, "full_bus": false, "gear": "drive", "speed_mps": 0.8}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "wait", "seconds": 0.4}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "ulc": {"speed_mps": 1.0, "curvature_per_m": -0.03316}}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "silence steering"}
  - {"do": "wait", "seconds": 0.2}
  - {"do": "request", "name": "reset"}
  - {"do": "mend"}
