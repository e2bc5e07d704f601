format_version: 2
found: "silent_handover (REA-8) at 0.760 s: a stop began for module_fault at 0.45 s, unheard"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "none"}, "watchdog": {"count": true, "trips_on_disable": true}}
car: {"steering_firmware": "2.1.0", "full_bus": false, "gear": "drive", "speed_mps": 1.552, "grade": -0.2}
actions:
  - {"do": "car", "line": "shift park"}
  - {"do": "wait", "seconds": 0.32}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "fault gear"}
