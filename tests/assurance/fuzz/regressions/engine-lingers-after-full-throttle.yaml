format_version: 2
found: "stopped_without_cause (REA-5) at 1.510 s: engaged became stopping for runaway, with nothing wrong: The car accelerated beyond its command: the car accelerates 0.9 m/s\u00b2 more than its throttle explains."
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "throttle": {"max_accel_mps2": 3.0}, "ulc": {"max_accel_mps2": 3.0}, "heartbeats": {"remote": {"timeout_s": 0.5}}}
car: {"gear": "drive", "throttle_strength": 1.25}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": 0.4, "yaw_rate_radps": -0.0467}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "client", "ulc": {"speed_mps": 99.0, "curvature_per_m": 0.0}}
  - {"do": "wait", "seconds": 1.0}
