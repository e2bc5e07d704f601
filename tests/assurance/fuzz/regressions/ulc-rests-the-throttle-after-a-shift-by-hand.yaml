format_version: 2
found: "driver_ignored (REA-1) at 1.700 s: still holding after the driver used the gear lever, for 0.06 s"
policy: "ulc"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "1.1.0", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "gear": "reverse", "speed_mps": -3.9, "wheel_angle_deg": 200.0, "tyre_radius_m": 0.38, "brake_strength": 1.25, "throttle_strength": 1.25, "missing_reports": ["wheel_positions", "throttle_info", "angular_rates", "tire_pressures", "fuel_level", "surround", "gps_position", "gps_time", "gps_motion"]}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "car", "line": "brake 3400"}
  - {"do": "wait", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "wait", "seconds": 0.3}
  - {"do": "car", "line": "let-go"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "client", "ulc": {"speed_mps": -1.3, "curvature_per_m": 0.00597}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "car", "line": "shift drive"}
