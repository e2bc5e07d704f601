format_version: 1
found: "chime_gap_too_long (REA-8) at 3.410 s: the ulc is still left to time out"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "engage": {"max_speed_mps": 15.0, "require_driver_belt": false, "require_parking_brake_off": false}, "speed": {"max_mps": 12.0}, "steering": {"excess_ratio": 1.1, "excess_s": 0.3, "quiet": true}, "brake": {"stop_decel_mps2": 3.5, "torque_nm_per_mps2": 450.0}, "turn_signal": {"allowed": false}, "ulc": {"allow_shift": true, "allow_leave_park": true}, "timing": {"loop_stall_s": 0.099}, "reactions": {"client_timeout": "release", "steering_excess": "release"}}
car: {"full_bus": false, "gear": "reverse", "speed_mps": -3.3, "wheel_angle_deg": 200.0}
echo: true
actions:
  - {"do": "bus", "fault": "truncate", "frames": "all", "seconds": 0.09}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "request", "name": "stop"}
  - {"do": "wait", "seconds": 1.1}
  - {"do": "bus", "fault": "extended", "frames": "brake_command", "seconds": 0.4}
  - {"do": "wait", "seconds": 0.07}
  - {"do": "client", "steer": {"angle_rad": 0.0}, "throttle": {"fraction": 1000.0}, "ulc": {"speed_mps": 0.0, "curvature_per_m": 0.62814, "shift": true}, "period_s": 0.05}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "mend"}
  - {"do": "client", "ulc": {"speed_mps": -1.0, "yaw_rate_radps": 0.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "throttle": {"pedal": 1000.0}, "ulc": {"speed_mps": 99.0, "curvature_per_m": -0.15443, "shift": true}}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "submit", "throttle": {"pedal": 0.0}}
  - {"do": "client", "brake": {"decel_mps2": 0.0}}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": 1.0, "yaw_rate_radps": -0.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "problem", "name": "bus_failure"}
  - {"do": "stall", "seconds": 0.0714}
  - {"do": "wait", "seconds": 0.35}
