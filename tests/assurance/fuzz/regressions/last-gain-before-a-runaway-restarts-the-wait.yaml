format_version: 1
found: "wheel_not_following_ignored (REA-5) at 2.270 s: still holding"
policy: {"format_version": 1, "extends": "default", "name": "random", "steering": {"following_s": 0.5}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.32}
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.6}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -3.8718}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "client", "steer": {"angle_rad": 16.4061, "max_rate_radps": 0.5}}
  - {"do": "wait", "seconds": 0.36}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "steer": {"angle_rad": -2.3543}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "car", "line": "runaway-wheel 200"}
  - {"do": "wait", "seconds": 0.21}
