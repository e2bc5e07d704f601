format_version: 1
found: "car_does_not_brake (REA-4) at 0.730 s: 1.00 m/s\u00b2 while holding"
policy: "watchdog"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "brake_nm_per_mps2": 800.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.01}
  - {"do": "wait", "seconds": 0.08}
  - {"do": "submit", "shift": {"gear": "neutral"}}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": 2.6988}, "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "freeze-count steering"}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "submit", "throttle": {"pedal": 0.944}}
  - {"do": "client", "brake": {"decel_mps2": 0.0}}
