format_version: 2
found: "dead_brake_ignored (CAR-3) at 2.000 s: still engaged, told to brake at 3.8 m/s\u00b2 to little effect, for 1.5 s"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "throttle": {"max_accel_mps2": 4.0}, "ulc": {"max_accel_mps2": 3.0, "max_decel_mps2": 4.0}}
car: {"steering_firmware": "2.1.0", "gear": "drive", "speed_mps": 14.0, "brake_strength": 1.25, "noise": 1.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": 14.5, "curvature_per_m": 0.00346, "leave_park": true, "max_decel_mps2": 6.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "weak-brake 0.15"}
  - {"do": "client", "ulc": {"speed_mps": 0.0, "curvature_per_m": 0.0}}
  - {"do": "wait", "seconds": 1.5}
