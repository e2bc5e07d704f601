format_version: 1
found: "wire_ulc_rate (LIM-9) at 0.900 s: the ULC's turn changed faster than the 5 m/s\u00b3 of lateral jerk allowed, at 2.9 m/s"
policy: "ulc"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "1.1.0", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "brake_nm_per_mps2": 800.0, "gear": "reverse", "speed_mps": -3.0, "wheel_angle_deg": 200.0}
actions:
  - {"do": "rival", "frame": "gear", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.85}
  - {"do": "client", "ulc": {"speed_mps": 0.0, "yaw_rate_radps": 0.0747}}
  - {"do": "request", "name": "engage"}
