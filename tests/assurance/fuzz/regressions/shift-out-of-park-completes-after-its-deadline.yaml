format_version: 1
found: "car_does_not_brake (REA-4) at 3.370 s: 1.54 m/s\u00b2 while holding"
policy: {"format_version": 1, "extends": "default", "name": "random", "watchdog": {"count": true, "trips_on_disable": true}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.15}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.08}
  - {"do": "car", "line": "stall-shifts"}
  - {"do": "submit", "shift": {"gear": "drive"}}
  - {"do": "wait_for", "chart": "shift", "state": "timed_out", "seconds": 3.1}
  - {"do": "bus", "fault": "garble", "frames": "steering_report", "seconds": 0.06, "bit": 62}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "mend"}
