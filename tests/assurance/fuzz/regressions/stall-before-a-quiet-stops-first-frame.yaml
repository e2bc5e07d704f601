format_version: 1
found: "silent_handover (REA-8) at 0.420 s: engaged became stopping for audit_lost at 0.120 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "steering": {"max_lateral_accel_mps2": 8.0, "max_lateral_jerk_mps3": 1.0, "excess_ratio": 3.0, "following_s": 0.5, "quiet": true}, "brake": {"max_decel_mps2": 6.0, "stop_decel_mps2": 1.0, "hold_decel_mps2": 4.0, "torque_nm_per_mps2": 900.0}, "throttle": {"max_fraction": 1.0}, "turn_signal": {"allowed": false, "confirm_s": 0.2}, "ulc": {"max_accel_mps2": 0.8, "max_decel_mps2": 4.0}, "timing": {"report_timeout_s": 0.06, "loop_stall_s": 0.04}, "watchdog": {"trips_on_disable": true}, "reactions": {"steering_excess": "release", "module_fault": "stop", "second_commander": "stop"}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "problem", "name": "audit_lost"}
  - {"do": "stall", "seconds": 0.3}
