format_version: 2
found: "wire_ulc_rate (LIM-9) at 0.230 s: the ULC's turn changed faster than the 5 m/s\u00b3 of lateral jerk allowed, at 5.0 m/s"
policy: "ulc"
car: {"steering_firmware": "2.5.3", "gear": "drive", "speed_mps": 5.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": 4.4, "yaw_rate_radps": 0.214}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "wheel-spin 5 both"}
