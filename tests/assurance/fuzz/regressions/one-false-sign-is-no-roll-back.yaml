format_version: 2
found: "wrong_cause (REA-5) at 0.548 s: engaged became stopping for rolling_back, which glitch does not explain: The car rolled against its gear: 3.2 m/s against the gear."
policy: "default"
car: {"steering_firmware": "2.6.0", "has_shifter": false, "full_bus": false, "gear": "reverse", "speed_mps": -2.85, "grade": 0.08000000000000002}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -0.8203}, "throttle": {"fraction": 0.276}, "period_s": 0.03}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "submit", "turn_signal": {"side": "left"}}
  - {"do": "wait", "seconds": 0.18}
  - {"do": "car", "line": "glitch steering speed_mps 30"}
