format_version: 2
found: "disengage_ignored (REA-2) at 0.160 s: still engaged"
policy: "low-speed"
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "unbuckle"}
  - {"do": "wait", "seconds": 0.07}
  - {"do": "request", "name": "disengage"}
