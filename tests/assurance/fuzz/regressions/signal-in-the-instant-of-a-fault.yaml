format_version: 2
found: "command_not_denied (ENG-1) at 1.300 s: TurnSignal(side=<Side.RIGHT: 'right'>) was passed while faulted"
policy: "default"
car: {"platform": "ford_u6", "brake_kind": "acc_aeb", "steering_firmware": "0.0.2", "brake_firmware": "0.0.2", "throttle_firmware": "0.0.2", "has_brake_on_off": true, "wheelbase_m": 3.025, "steering_ratio": 16.8, "understeer_rad_per_mps2": 0.003, "gear": "drive", "speed_mps": 22.0, "tyre_radius_m": 0.38}
gateway: "vendor"
actions:
  - {"do": "wait", "seconds": 0.25}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.01}
  - {"do": "car", "line": "wrong-value steering speed_mps 0"}
  - {"do": "wait", "seconds": 1.0}
  - {"do": "submit", "turn_signal": {"side": "right"}}
