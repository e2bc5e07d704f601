format_version: 1
found: "release_delayed (REA-1) at 1.850 s: the steering is still enabled while standby"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "none"}, "engage": {"max_speed_mps": 45.0, "require_doors_closed": false, "require_parking_brake_off": false}, "speed": {"max_mps": 45.0, "max_reverse_mps": 0.5}, "steering": {"max_rate_degps": 800.0, "max_lateral_accel_mps2": 6.0, "max_lateral_jerk_mps3": 15.0}, "brake": {"max_decel_mps2": 4.0, "stop_decel_mps2": 4.0}, "throttle": {"max_fraction": 1.0}, "shift": {"confirm_s": 0.7}, "turn_signal": {"confirm_s": 0.2}, "ulc": {"max_accel_mps2": 3.0, "max_decel_mps2": 4.0}, "timing": {"engage_deadline_s": 0.2}, "reactions": {"module_fault": "stop", "report_timeout": "stop", "unexplained_disable": "stop", "wheel_not_following": "stop", "second_commander": "stop", "bus_failure": "stop"}}
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "1.1.0", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "brake_nm_per_mps2": 800.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": -1.0, "curvature_per_m": -0.06506}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "client", "throttle": {"fraction": 0.985}, "period_s": 0.185}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "client", "ulc": {"speed_mps": -1.0, "curvature_per_m": -0.00032}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "client", "throttle": {"fraction": 1000.0}, "ulc": {"speed_mps": -2.934, "curvature_per_m": -0.02069, "shift": true}, "period_s": 0.215}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "request", "name": "engage"}
  - {"do": "request", "name": "disengage"}
