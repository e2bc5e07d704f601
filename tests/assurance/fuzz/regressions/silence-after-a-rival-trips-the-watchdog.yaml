format_version: 1
found: "car_does_not_brake (REA-4) at 0.650 s: 1.54 m/s\u00b2 while holding"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"brake_cancels": false}, "speed": {"max_mps": 2.0}, "steering": {"max_angle_deg": 200.0, "quiet": true}, "turn_signal": {"confirm_s": 0.2}, "timing": {"slow_report_timeout_s": 0.12, "engage_deadline_s": 1.0, "loop_stall_s": 0.099}, "watchdog": {"count": true, "trips_on_disable": true}, "reactions": {"bus_failure": "stop"}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "wait", "seconds": 0.01}
  - {"do": "submit", "shift": {"gear": "drive"}}
  - {"do": "wait", "seconds": 0.15}
  - {"do": "rival", "frame": "steering", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.25}
