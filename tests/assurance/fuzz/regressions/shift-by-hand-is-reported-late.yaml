format_version: 2
found: "released_instead_of_stopping (REA-4) at 0.450 s: stopping became faulted for driver_shift, though the brake works"
policy: {"format_version": 1, "extends": "default", "name": "random"}
car: {"full_bus": false, "gear": "drive", "speed_mps": 2.0}
actions:
  - {"do": "wait", "seconds": 0.12}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "silence gear"}
  - {"do": "car", "line": "shift park"}
  - {"do": "wait", "seconds": 0.3}
  - {"do": "mend"}
