format_version: 2
found: "wire_shift_in_motion (LIM-6) at 0.660 s: a shift to park at 0.1 m/s"
policy: "watchdog"
car: {"has_shifter": false, "full_bus": false, "gear": "drive", "grade": -0.2, "noise": 1.0}
gateway: "vendor"
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "brake": {"decel_mps2": 3.0}}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "submit", "shift": {"gear": "park"}}
