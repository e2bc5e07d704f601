format_version: 2
found: "throttle_withheld (LIM-5) at 2.440 s: the throttle is told 0.000, not 0.024, for 0.3 s"
policy: "default"
car: {"full_bus": false, "gear": "drive", "speed_mps": 7.0}
actions:
  - {"do": "car", "line": "shift park"}
  - {"do": "wait", "seconds": 1.5}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "submit", "shift": {"gear": "reverse"}}
  - {"do": "client", "steer": {"angle_rad": 1.009}, "throttle": {"fraction": 0.024}}
  - {"do": "wait_for", "chart": "shift", "state": "confirmed", "seconds": 0.78}
