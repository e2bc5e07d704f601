format_version: 1
found: "silent_handover (REA-8) at 0.520 s: engaged became faulted for report_timeout at 0.220 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "none"}, "watchdog": {"count": true, "trips_on_disable": true}}
car: {"full_bus": false, "gear": "drive", "speed_mps": 2.0}
actions:
  - {"do": "car", "line": "grab 4"}
  - {"do": "wait", "seconds": 0.13}
  - {"do": "request", "name": "engage"}
  - {"do": "car", "line": "silence steering"}
  - {"do": "wait", "seconds": 0.14}
