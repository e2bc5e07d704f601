format_version: 2
found: "stop_not_achieved (CAR-4) at 2.140 s: the car slows at 1.2 m/s\u00b2 in a stop at 2, for 2 s"
policy: "low-speed"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "gear": "reverse", "speed_mps": -1.05, "grade": 0.2, "tyre_radius_m": 0.38, "brake_strength": 0.75, "throttle_strength": 0.75, "missing_reports": ["wheel_positions", "throttle_info", "angular_rates", "tire_pressures", "fuel_level", "surround", "gps_position", "gps_time", "gps_motion"]}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "request", "name": "stop"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "wait", "seconds": 0.5}
