format_version: 1
found: "car_does_not_brake (REA-4) at 0.690 s: 1.54 m/s\u00b2 while holding"
policy: "default"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.08}
  - {"do": "submit", "shift": {"gear": "low"}}
  - {"do": "wait", "seconds": 0.15}
  - {"do": "bus", "fault": "garble", "frames": "commands", "seconds": 0.06, "bit": 57}
  - {"do": "wait", "seconds": 0.12}
