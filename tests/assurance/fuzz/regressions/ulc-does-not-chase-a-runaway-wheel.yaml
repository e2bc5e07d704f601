format_version: 1
found: "wire_ulc_rate (LIM-9) at 2.240 s: the ULC's turn changed faster than the 5 m/s\u00b3 of lateral jerk allowed, at 1.3 m/s"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc"}, "timing": {"command_timeout_s": 0.5}}
car: {"full_bus": false, "gear": "drive", "speed_mps": 2.0, "wheel_angle_deg": 200.0}
actions:
  - {"do": "wait", "seconds": 0.5}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "runaway-wheel 200"}
  - {"do": "wait", "seconds": 1.04}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "ulc": {"speed_mps": 1.3, "yaw_rate_radps": -0.0133}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.47}
