format_version: 2
found: "stopped_without_cause (REA-5) at 1.080 s: engaged became holding for module_fault, with nothing wrong: A module reported a fault: the gear changed to reverse by itself."
policy: "ulc"
car: {"steering_firmware": "2.5.0", "grade": -0.032, "brake_strength": 0.75, "throttle_strength": 0.75, "noise": 1.0, "seed": 625, "missing_reports": ["wheel_positions", "throttle_info", "angular_rates", "tire_pressures", "fuel_level", "surround", "gps_position", "gps_time", "gps_motion"]}
echo: true
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "client", "throttle": {"pedal": 0.186}, "ulc": {"speed_mps": -99.0, "yaw_rate_radps": -0.0, "shift": true, "leave_park": true}, "period_s": 0.01}
  - {"do": "wait", "seconds": 0.33}
  - {"do": "client", "throttle": {"fraction": 0.424}, "ulc": {"speed_mps": 99.0, "curvature_per_m": 0.07767, "leave_park": true}}
  - {"do": "wait", "seconds": 0.33}
