format_version: 2
found: "throttle_withheld (LIM-5) at 1.500 s: the throttle is told 0.000, not 0.196, for 0.3 s"
policy: "low-speed"
car: {"full_bus": false, "gear": "drive", "speed_mps": 2.0, "brake_strength": 0.75}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "brake": {"decel_mps2": 10000.0}, "period_s": 0.215}
  - {"do": "wait", "seconds": 1.1}
  - {"do": "request", "name": "reset"}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "brake": {"decel_mps2": 0.0}}
  - {"do": "client", "steer": {"angle_rad": 6.0046}, "throttle": {"pedal": 0.29}}
