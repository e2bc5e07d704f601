format_version: 2
found: "driver_ignored (REA-1) at 1.480 s: still holding after the driver used the gear lever, for 0.06 s"
policy: "ulc"
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.11}
  - {"do": "client", "ulc": {"speed_mps": -1.0, "yaw_rate_radps": 0.0, "shift": true}}
  - {"do": "wait", "seconds": 1.15}
  - {"do": "car", "line": "shift drive"}
