format_version: 2
found: "wheel_told_wrong (LIM-2) at 0.880 s: the wheel is told -60.0 deg, not -48.1 to 48.1, for 0.14 s"
policy: "low-speed"
car: {"has_shifter": false, "mechanical_lever": true, "full_bus": false, "wheel_angle_deg": 200.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "client", "steer": {"angle_rad": -246.0914, "max_rate_radps": 100.0}, "period_s": 0.215}
  - {"do": "wait", "seconds": 0.33}
  - {"do": "client"}
  - {"do": "request", "name": "reset"}
  - {"do": "request", "name": "engage"}
