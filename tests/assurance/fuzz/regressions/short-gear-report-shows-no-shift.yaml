format_version: 1
found: "wire_enabled_after_override (REA-1) at 0.200 s: brake commands stayed enabled after the driver shifted"
policy: "default"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "shift neutral"}
  - {"do": "bus", "fault": "truncate", "frames": "all", "seconds": 1.2}
