format_version: 2
found: "stopped_without_cause (REA-5) at 0.790 s: engaged became holding for module_fault, with nothing wrong: A module reported a fault: the gear changed to reverse by itself."
policy: "watchdog"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": 1.3535}, "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "submit", "shift": {"gear": "reverse"}}
  - {"do": "wait", "seconds": 0.03}
  - {"do": "request", "name": "disengage"}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "request", "name": "engage"}
