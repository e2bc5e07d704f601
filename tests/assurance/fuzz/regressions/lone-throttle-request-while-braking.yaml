format_version: 2
found: "throttle_withheld (LIM-5) at 0.500 s: the throttle is told 0.000, not 0.600, for 0.3 s"
policy: {"format_version": 1, "extends": "default", "name": "random", "timing": {"command_timeout_s": 0.5}}
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "brake": {"decel_mps2": 0.5}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "submit", "throttle": {"pedal": 1000.0}}
  - {"do": "client", "brake": {"decel_mps2": 0.0}}
