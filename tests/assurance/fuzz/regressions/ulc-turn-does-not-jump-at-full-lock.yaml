format_version: 1
found: "wire_ulc_rate (LIM-9) at 1.460 s: the ULC's turn changed faster than the 1 m/s\u00b3 of lateral jerk allowed, at 2.0 m/s"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "steering": {"max_lateral_jerk_mps3": 1.0}}
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": 1.0, "curvature_per_m": -0.06029}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.65}
  - {"do": "client", "ulc": {"speed_mps": 21.618, "curvature_per_m": -0.2172, "shift": true, "leave_park": true}, "period_s": 0.05}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "client", "ulc": {"speed_mps": 99.0, "yaw_rate_radps": -0.8081, "shift": true}, "period_s": 0.05}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "client", "steer": {"angle_rad": 0.0}}
