format_version: 2
found: "released_instead_of_stopping (REA-4) at 1.040 s: stopping became overridden for driver_override, though the brake works"
policy: {"format_version": 1, "extends": "default", "name": "random"}
car: {"steering_firmware": "2.5.3", "has_shifter": false, "full_bus": false, "gear": "drive", "grade": -0.2}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "brake": {"decel_mps2": 0.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.12}
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "car", "line": "lose-commands steering"}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "standby", "seconds": 0.28}
