format_version: 2
found: "brake_too_weak (LIM-4) at 2.520 s: the brake is told 2.00 m/s\u00b2, and the slope needs 2.63, for 0.06 s"
policy: {"format_version": 1, "extends": "default", "name": "random", "heartbeats": {"remote": {"timeout_s": 0.1}}}
car: {"watchdog_trips_on_disable": false, "gear": "reverse", "speed_mps": -2.0, "grade": 0.2, "brake_strength": 1.25}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "request", "name": "emergency_stop"}
  - {"do": "wait", "seconds": 2.0}
  - {"do": "request", "name": "reset"}
  - {"do": "request", "name": "engage"}
