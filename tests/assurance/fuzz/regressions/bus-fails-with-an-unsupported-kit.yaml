format_version: 1
found: "frames_missing (STR-1) at 1.050 s: no steering command for 0.050 s"
policy: "steering-only"
car: {"steering_firmware": "1.4.0", "full_bus": false, "gear": "drive", "speed_mps": 1.0}
actions:
  - {"do": "wait", "seconds": 1.0}
  - {"do": "problem", "name": "bus_failure"}
