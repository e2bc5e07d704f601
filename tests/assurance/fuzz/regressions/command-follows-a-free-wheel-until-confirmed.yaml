format_version: 1
found: "wire_steering_angle (LIM-1) at 0.300 s: steering asked 212.6 deg at 1.1 m/s; the limit is 200.0"
policy: {"format_version": 1, "extends": "default", "name": "random", "steering": {"max_angle_deg": 200.0}, "timing": {"report_timeout_s": 0.2}, "watchdog": {"count": true, "trips_on_disable": true}}
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "brake_nm_per_mps2": 800.0, "gear": "reverse", "speed_mps": -1.0, "wheel_angle_deg": 200.0}
actions:
  - {"do": "car", "line": "grab 5"}
  - {"do": "wait", "seconds": 0.14}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "car", "line": "never-enable steering"}
  - {"do": "request", "name": "engage"}
