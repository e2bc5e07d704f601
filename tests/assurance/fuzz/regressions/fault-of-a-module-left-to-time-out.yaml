format_version: 1
found: "module_fault_ignored (REA-5) at 0.370 s: still holding"
policy: "watchdog"
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.23}
  - {"do": "car", "line": "flag-only throttle channel1"}
