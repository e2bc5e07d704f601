format_version: 2
found: "wire_ulc_speed (LIM-9) at 0.280 s: the ULC was asked for -3.2 m/s; the limit is 3"
policy: "ulc"
car: {"steering_firmware": "2.5.0", "full_bus": false, "gear": "reverse", "speed_mps": -3.0, "grade": 0.08}
actions:
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "car", "line": "shift neutral"}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "request", "name": "engage"}
