format_version: 1
found: "wire_silent_handover (REA-8) at 0.280 s: the brake was released with no chime, and neither driver nor client asked for it"
policy: "default"
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "car", "line": "lose-commands steering"}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.06}
  - {"do": "problem", "name": "bus_failure"}
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.2}
