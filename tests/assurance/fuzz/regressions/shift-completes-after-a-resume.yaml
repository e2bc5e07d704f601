format_version: 2
found: "stopped_without_cause (REA-5) at 2.130 s: engaged became holding for module_fault, with nothing wrong: A module reported a fault: the gear changed to neutral by itself."
policy: "default"
car: {"full_bus": false, "gear": "drive", "speed_mps": 0.8}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -2.7398}, "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "wait", "seconds": 1.15}
  - {"do": "submit", "shift": {"gear": "neutral"}}
  - {"do": "wait", "seconds": 0.15}
  - {"do": "request", "name": "stop"}
  - {"do": "wait", "seconds": 0.04}
  - {"do": "mend"}
  - {"do": "client", "steer": {"angle_rad": 0.0082}, "throttle": {"fraction": 0.4596}}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "steer": {"angle_rad": 0.0}, "throttle": {"fraction": 1.0}}
  - {"do": "wait", "seconds": 0.5}
