format_version: 1
found: "engage_refused (ENG-2) at 1.830 s: nothing stands in the way, yet engage was denied: still enabled: throttle (try again in a moment)"
policy: "ulc"
car: {"steering_firmware": "2.5.3", "has_shifter": false, "full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "ulc": {"speed_mps": -1.0, "yaw_rate_radps": -0.0011}}
  - {"do": "wait", "seconds": 0.01}
  - {"do": "request", "name": "engage"}
  - {"do": "bus", "fault": "drop", "frames": "throttle_report", "seconds": 0.3}
  - {"do": "wait_for", "chart": "chime", "state": "by_timeout", "seconds": 0.25}
  - {"do": "car", "line": "brake 120"}
  - {"do": "wait", "seconds": 0.3}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "wait", "seconds": 0.5}
  - {"do": "client", "ulc": {"speed_mps": -1.0, "curvature_per_m": -0.08917}}
  - {"do": "request", "name": "engage"}
