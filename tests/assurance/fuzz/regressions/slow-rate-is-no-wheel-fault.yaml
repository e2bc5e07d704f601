format_version: 1
found: "healthy_car_dropped (REA-5) at 0.760 s: engaged became holding for wheel_not_following, on a healthy car: The steering wheel did not follow its command."
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"pedals": "ulc", "brake_cancels": false}, "engage": {"max_speed_mps": 2.0, "require_parking_brake_off": false}, "speed": {"max_mps": 5.0, "max_reverse_mps": 0.5}, "steering": {"max_rate_degps": 1000.0, "max_lateral_accel_mps2": 2.0, "max_lateral_jerk_mps3": 20.0, "excess_ratio": 1.1}, "brake": {"torque_nm_per_mps2": 900.0}, "throttle": {"max_fraction": 0.25}, "turn_signal": {"allowed": false}, "ulc": {"max_accel_mps2": 0.8}, "timing": {"command_timeout_s": 0.5}, "reactions": {"steering_excess": "release", "report_timeout": "stop", "bus_failure": "stop"}}
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "brake_nm_per_mps2": 800.0}
echo: true
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -1.4848}, "ulc": {"speed_mps": 0.0, "yaw_rate_radps": -0.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "mend"}
  - {"do": "client", "steer": {"angle_rad": 0.4512}, "ulc": {"speed_mps": 0.0, "yaw_rate_radps": 0.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "steer": {"angle_rad": 0.8941, "max_rate_radps": 0.01}, "ulc": {"speed_mps": 0.0, "yaw_rate_radps": 0.0}}
  - {"do": "wait", "seconds": 0.5700000000000001}
