format_version: 2
found: "wire_enabled_after_override (REA-1) at 0.250 s: throttle commands stayed enabled after the driver shifted"
policy: "low-speed"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.01}
  - {"do": "problem", "name": "bus_failure"}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "car", "line": "shift neutral"}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "request", "name": "engage"}
