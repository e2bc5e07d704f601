format_version: 1
found: "exits_too_soon (REA-10) at 2.160 s: may exit while faulted, enabled or counting in gear"
policy: {"format_version": 1, "extends": "default", "name": "random", "watchdog": {"count": true, "trips_on_disable": false}}
car: {"full_bus": false, "gear": "drive", "speed_mps": 35.0}
actions:
  - {"do": "wait", "seconds": 0.17}
  - {"do": "request", "name": "engage"}
  - {"do": "request", "name": "shutdown"}
  - {"do": "bus", "fault": "drop", "frames": "all", "seconds": 2.1}
  - {"do": "wait", "seconds": 2.15}
