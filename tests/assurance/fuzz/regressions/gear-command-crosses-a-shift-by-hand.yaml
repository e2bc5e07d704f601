format_version: 2
found: "driver_ignored (REA-1) at 1.800 s: still engaged after the driver used the gear lever, for 0.06 s"
policy: "watchdog"
car: {"full_bus": false, "gear": "drive", "speed_mps": 0.8}
gateway: "vendor"
actions:
  - {"do": "submit", "shift": {"gear": "low"}}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 1.2}
  - {"do": "submit", "shift": {"gear": "neutral"}}
  - {"do": "wait", "seconds": 0.19}
  - {"do": "car", "line": "shift park"}
