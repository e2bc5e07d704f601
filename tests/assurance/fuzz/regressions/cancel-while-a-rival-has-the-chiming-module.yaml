format_version: 1
found: "wire_enabled_after_override (REA-1) at 1.620 s: throttle commands stayed enabled after the driver pressed cancel"
policy: "test-track"
car: {"full_bus": false, "gear": "drive", "speed_mps": 36.855}
actions:
  - {"do": "wait", "seconds": 0.13}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "steer": {"angle_rad": -0.21}, "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "problem", "name": "audit_lost"}
  - {"do": "problem", "name": "audit_lost"}
  - {"do": "wait", "seconds": 0.06}
  - {"do": "rival", "frame": "throttle", "seconds": 1.0}
  - {"do": "wait", "seconds": 0.005}
  - {"do": "car", "line": "cancel 0.06"}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "steer": {"angle_rad": 0.0554}, "brake": {"decel_mps2": 0.5}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
