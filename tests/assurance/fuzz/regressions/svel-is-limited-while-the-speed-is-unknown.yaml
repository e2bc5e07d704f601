format_version: 1
found: "wire_steering_svel (LIM-2) at 0.100 s: SVEL is 500 deg/s; the limit is 50"
policy: "watchdog"
car: {"full_bus": false, "gear": "drive", "speed_mps": 22.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "unknown-speed"}
