format_version: 1
found: "silent_handover (REA-8) at 0.480 s: engaged became faulted for module_fault at 0.180 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"pedals": "none"}, "steering": {"quiet": true}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.08}
  - {"do": "car", "line": "fault steering"}
