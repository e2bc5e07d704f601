format_version: 2
found: "silent_handover (REA-8) at 3.600 s: the steering was let go at 3.30 s, unheard"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc"}, "engage": {"require_driver_belt": false}, "steering": {"max_rate_degps": 150.0, "max_lateral_jerk_mps3": 1.0, "excess_ratio": 3.0, "excess_s": 0.3, "quiet": true}, "brake": {"torque_nm_per_mps2": 450.0}, "turn_signal": {"confirm_s": 0.2}, "timing": {"slow_report_timeout_s": 0.12}, "reactions": {"client_timeout": "release", "module_fault": "stop"}}
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "brake_nm_per_mps2": 450.0, "gear": "drive", "speed_mps": 18.0, "tyre_radius_m": 0.38, "noise": 1.0, "seed": 471}
echo: true
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "brake": {"decel_mps2": 0.0}, "ulc": {"speed_mps": 19.0, "yaw_rate_radps": -0.0372}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "car", "line": "stuck-throttle 0.6"}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "wait", "seconds": 0.4}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "wait", "seconds": 0.15}
  - {"do": "request", "name": "engage"}
  - {"do": "problem", "name": "bus_failure"}
  - {"do": "wait", "seconds": 0.35}
