format_version: 1
found: "wire_silent_handover (REA-8) at 0.460 s: the brake was released with no chime, and neither driver nor client asked for it"
policy: "default"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.17}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.18}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "grab 2"}
  - {"do": "wait", "seconds": 0.07}
