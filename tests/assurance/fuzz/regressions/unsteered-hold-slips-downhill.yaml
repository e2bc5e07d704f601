format_version: 2
found: "silent_handover (REA-8) at 1.200 s: the client stopped steering its stop at 0.88 s, unheard"
policy: "low-speed"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "full_bus": false, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "gear": "drive", "grade": -0.2, "tyre_radius_m": 0.38}
gateway: "vendor"
actions:
  - {"do": "wait", "seconds": 0.34}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "request", "name": "stop"}
  - {"do": "wait", "seconds": 0.3}
