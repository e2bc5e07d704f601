format_version: 2
found: "wire_enabled_after_override (REA-1) at 0.200 s: ulc commands stayed enabled after the driver shifted"
policy: "ulc"
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.01}
  - {"do": "car", "line": "shift neutral"}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "car", "line": "grab -5"}
