format_version: 2
found: "stuck_throttle_ignored (CAR-3) at 0.720 s: still engaged with the throttle at 60%, for 0.3 s"
policy: {"format_version": 1, "extends": "default", "name": "random", "throttle": {"max_fraction": 1.0, "max_accel_mps2": 4.0, "max_jerk_mps3": 10.0}}
car: {"full_bus": false, "gear": "drive", "speed_mps": 14.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -0.9113}, "throttle": {"pedal": 0.6022}, "period_s": 0.05}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "stuck-throttle 0.6"}
  - {"do": "wait", "seconds": 0.32}
  - {"do": "submit", "brake": {"fraction": 0.05}}
