format_version: 1
found: "wire_ulc_rate (LIM-9) at 0.460 s: the ULC's turn changed faster than the 1 m/s\u00b3 of lateral jerk allowed, at 21.1 m/s"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "engage": {"require_driver_belt": false}, "steering": {"max_lateral_jerk_mps3": 1.0, "following_s": 1.0}, "brake": {"hold_decel_mps2": 1.0, "torque_nm_per_mps2": 450.0}, "shift": {"confirm_s": 0.7}, "ulc": {"allow_shift": true, "allow_leave_park": true}, "timing": {"command_timeout_s": 0.06}, "reactions": {"report_timeout": "stop", "wheel_not_following": "stop", "bus_failure": "stop"}}
car: {"full_bus": false, "gear": "drive", "speed_mps": 21.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": 21.1, "yaw_rate_radps": 0.0699}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.34}
  - {"do": "request", "name": "stop"}
