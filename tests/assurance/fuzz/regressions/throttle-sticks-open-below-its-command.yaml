format_version: 2
found: "wrong_cause (REA-5) at 0.510 s: engaged became faulted for module_fault, which stuck_throttle does not explain: A module reported a fault: the throttle's output is 60%, and it is told 100%."
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"pedals": "ulc"}, "throttle": {"max_accel_mps2": 3.0}, "ulc": {"max_accel_mps2": 3.0}}
car: {"full_bus": false, "gear": "drive", "speed_mps": 6.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": 3.3612}, "ulc": {"speed_mps": 7.0, "curvature_per_m": 0.07542}, "period_s": 0.03}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "car", "line": "stuck-throttle 0.6"}
