format_version: 1
found: "silent_handover (REA-8) at 0.560 s: engaged became faulted for report_timeout at 0.260 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "none"}, "steering": {"quiet": true}, "shift": {"allowed": false}, "reactions": {"client_timeout": "release", "steering_excess": "release", "audit_lost": "release"}}
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.07}
  - {"do": "car", "line": "silence steering"}
  - {"do": "wait", "seconds": 0.15}
  - {"do": "car", "line": "grab 5"}
  - {"do": "wait", "seconds": 0.15}
