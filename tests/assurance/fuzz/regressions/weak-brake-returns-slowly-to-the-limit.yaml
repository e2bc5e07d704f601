format_version: 2
found: "speed_limit_exceeded (CAR-5) at 2.020 s: the car keeps 3.6 m/s, and the limit is 3, for 1.5 s"
policy: "watchdog"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "1.0.3", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "gear": "reverse", "speed_mps": -2.7, "grade": 0.2, "tyre_radius_m": 0.38, "brake_strength": 0.75}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "client", "steer": {"angle_rad": 0.0}, "throttle": {"fraction": 0.0}}
  - {"do": "wait", "seconds": 1.5}
