format_version: 1
found: "chime_gap_too_long (REA-8) at 1.100 s: the throttle is still left to time out"
policy: {"format_version": 1, "extends": "default", "name": "random", "engage": {"max_speed_mps": 45.0}, "speed": {"max_mps": 45.0, "max_reverse_mps": 0.5}, "steering": {"max_lateral_accel_mps2": 2.0, "quiet": true}, "brake": {"hold_decel_mps2": 1.0}, "throttle": {"max_fraction": 0.25}, "turn_signal": {"allowed": false, "confirm_s": 0.2}, "ulc": {"max_accel_mps2": 0.8, "allow_shift": true}, "timing": {"engage_deadline_s": 1.0, "loop_stall_s": 0.099}, "reactions": {"bus_failure": "stop"}}
car: {"steering_firmware": "2.1.0", "full_bus": false, "gear": "drive", "speed_mps": 4.0}
actions:
  - {"do": "wait", "seconds": 0.35}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "steer": {"angle_rad": -1.9277}, "throttle": {"fraction": 0.012}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "submit", "brake": {"torque_nm": 170.60000000000002}}
  - {"do": "client"}
  - {"do": "wait", "seconds": 0.23}
  - {"do": "car", "line": "silence throttle"}
