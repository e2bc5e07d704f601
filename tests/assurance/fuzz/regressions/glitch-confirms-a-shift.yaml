format_version: 2
found: "wrong_cause (REA-5) at 0.430 s: engaged became holding for module_fault, which glitch does not explain: A module reported a fault: the gear changed to park by itself."
policy: "low-speed"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -0.5168}, "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.2}
  - {"do": "submit", "shift": {"gear": "neutral"}}
  - {"do": "car", "line": "glitch gear gear neutral"}
