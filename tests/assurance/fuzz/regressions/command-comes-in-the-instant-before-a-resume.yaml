format_version: 2
found: "wheel_told_wrong (LIM-2) at 0.720 s: the wheel is told 200.0 deg, not -2.0 to 2.0, for 0.14 s"
policy: "default"
car: {"steering_firmware": "2.6.0", "full_bus": false, "gear": "drive", "wheel_angle_deg": 200.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "car", "line": "cancel 0.06"}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "submit", "steer": {"angle_rad": 0.0}}
  - {"do": "request", "name": "engage"}
