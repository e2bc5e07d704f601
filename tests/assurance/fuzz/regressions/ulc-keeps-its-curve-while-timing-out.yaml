format_version: 1
found: "wire_ulc_rate (LIM-9) at 0.490 s: the ULC's turn changed faster than the 5 m/s\u00b3 of lateral jerk allowed, at 33.4 m/s"
policy: "ulc"
car: {"steering_firmware": "2.1.0", "has_shifter": false, "mechanical_lever": true, "full_bus": false, "gear": "drive", "speed_mps": 34.164}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "ulc": {"speed_mps": 31.6, "curvature_per_m": 0.00078}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.4}
  - {"do": "problem", "name": "bus_failure"}
  - {"do": "wait", "seconds": 0.35}
