format_version: 2
found: "brake_taken_off_at_rest (REA-7) at 1.090 s: stopping became overridden for driver_override"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "brake_cancels": false}, "engage": {"max_speed_mps": 45.0, "require_doors_closed": false}, "speed": {"max_mps": 45.0, "max_reverse_mps": 5.0, "max_roll_back_m": 1.0}, "steering": {"max_rate_degps": 800.0, "max_lateral_accel_mps2": 8.0, "max_lateral_jerk_mps3": 15.0}, "brake": {"stop_decel_mps2": 4.0, "emergency_decel_mps2": 7.0}, "throttle": {"max_fraction": 1.0, "max_accel_mps2": 4.0, "max_jerk_mps3": 10.0}, "turn_signal": {"allowed": false}, "ulc": {"max_accel_mps2": 3.0, "max_decel_mps2": 4.0}, "timing": {"command_timeout_s": 0.06, "report_timeout_s": 0.06}, "watchdog": {"trips_on_disable": false}, "reactions": {"cabin_open": "release", "report_timeout": "stop", "unexplained_disable": "stop", "wheel_not_following": "stop", "second_commander": "stop", "bus_failure": "stop"}}
car: {"steering_firmware": "2.5.0", "has_shifter": false, "watchdog_trips_on_disable": false, "gear": "drive", "brake_strength": 0.75, "throttle_strength": 0.75, "noise": 1.0, "seed": 68, "missing_reports": ["wheel_positions", "throttle_info", "angular_rates", "tire_pressures", "fuel_level", "surround", "gps_position", "gps_time", "gps_motion"]}
echo: true
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "brake": {"decel_mps2": 3.0}, "ulc": {"speed_mps": 0.0, "yaw_rate_radps": 0.0, "max_accel_mps2": 6.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "grab 5"}
  - {"do": "wait", "seconds": 0.2}
  - {"do": "car", "line": "open-door rear_left"}
  - {"do": "wait", "seconds": 0.3}
  - {"do": "mend"}
  - {"do": "car", "line": "drop-out throttle"}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "request", "name": "reset"}
  - {"do": "request", "name": "engage"}
  - {"do": "request", "name": "stop"}
