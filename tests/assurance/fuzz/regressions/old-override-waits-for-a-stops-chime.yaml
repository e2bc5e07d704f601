format_version: 1
found: "driver_ignored (REA-1) at 0.280 s: still holding after driver_override"
policy: "default"
car: {"full_bus": false}
actions:
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "car", "line": "lose-commands steering"}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.06}
  - {"do": "problem", "name": "audit_lost"}
