format_version: 1
found: "wire_steering_svel (LIM-2) at 1.000 s: SVEL is 60 deg/s; the limit is 32"
policy: {"format_version": 1, "extends": "default", "name": "random", "engage": {"max_speed_mps": 45.0}, "speed": {"max_mps": 45.0}}
car: {"steering_firmware": "2.1.0", "full_bus": false, "gear": "drive", "speed_mps": 45.0}
actions:
  - {"do": "wait", "seconds": 0.22}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "bus", "fault": "garble", "frames": "version", "seconds": 1.2, "bit": 41}
  - {"do": "wait", "seconds": 0.35}
