format_version: 2
found: "throttle_withheld (LIM-5) at 0.540 s: the throttle is told 0.000, not 0.082, for 0.3 s"
policy: {"format_version": 1, "extends": "default", "name": "random", "timing": {"command_timeout_s": 0.5}}
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "throttle": {"fraction": 0.0821}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "request", "name": "disengage"}
  - {"do": "client"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
