format_version: 1
found: "silent_handover (REA-8) at 1.050 s: holding became holding for report_timeout at 0.750 s, with no chime and no word in the log"
policy: "watchdog"
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "steer": {"angle_rad": -0.9105}, "brake": {"decel_mps2": 3.0}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "submit", "shift": {"gear": "park"}}
  - {"do": "client", "steer": {"angle_rad": 3.8718}, "brake": {"decel_mps2": 0.0}}
  - {"do": "wait", "seconds": 0.03}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "request", "name": "stop"}
  - {"do": "wait", "seconds": 0.04}
  - {"do": "client", "steer": {"angle_rad": 0.0}, "period_s": 0.01}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "car", "line": "silence steering"}
  - {"do": "wait", "seconds": 0.35}
