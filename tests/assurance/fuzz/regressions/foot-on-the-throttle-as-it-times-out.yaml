format_version: 2
found: "faulted_without_a_fault (REA-6) at 1.000 s: holding became faulted for driver_override"
policy: "test-track"
car: {"full_bus": false}
actions:
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.32}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "car", "line": "throttle 1"}
