format_version: 1
found: "release_delayed (REA-1) at 1.080 s: the throttle is still enabled while faulted"
policy: "default"
car: {"steering_firmware": "2.6.0", "full_bus": false, "gear": "drive", "speed_mps": 0.8}
echo: true
actions:
  - {"do": "car", "line": "lose-commands brake"}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "car", "line": "ok 0.05"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -2.0918}, "throttle": {"fraction": 0.3612}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "bus", "fault": "garble", "frames": "version", "seconds": 0.15, "bit": 63}
  - {"do": "wait", "seconds": 0.005}
  - {"do": "car", "line": "brake 1200"}
  - {"do": "wait", "seconds": 0.005}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": 0.3527}, "throttle": {"fraction": 0.2178}}
  - {"do": "request", "name": "engage"}
  - {"do": "problem", "name": "audit_lost"}
  - {"do": "car", "line": "trip-watchdog throttle_counter"}
  - {"do": "wait", "seconds": 0.005}
  - {"do": "problem", "name": "bus_failure"}
