format_version: 2
found: "stopped_without_cause (REA-5) at 1.080 s: engaged became holding for module_fault, with nothing wrong: A module reported a fault: the gear changed to park by itself."
policy: "watchdog"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "1.1.0", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "gear": "drive", "wheel_angle_deg": -200.0, "tyre_radius_m": 0.38, "brake_strength": 1.25}
gateway: "apollo"
actions:
  - {"do": "client", "steer": {"angle_rad": 0.7383}, "brake": {"decel_mps2": 3.0}}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "request", "name": "engage"}
  - {"do": "submit", "shift": {"gear": "park"}, "turn_signal": {"side": "right"}}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "submit", "turn_signal": {"side": "none"}}
