format_version: 2
found: "wheel_told_wrong (LIM-2) at 0.540 s: the wheel is told -104.8 deg, not 29.5 to 233.1, for 0.14 s"
policy: "ulc"
car: {"full_bus": false, "gear": "reverse", "speed_mps": -3.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": -3.7, "yaw_rate_radps": -0.1249, "leave_park": true, "max_decel_mps2": 6.0}, "period_s": 0.05}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "change-gear neutral"}
  - {"do": "wait", "seconds": 0.15}
