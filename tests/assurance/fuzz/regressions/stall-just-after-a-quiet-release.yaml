format_version: 1
found: "silent_handover (REA-8) at 0.480 s: engaged became faulted for client_timeout at 0.180 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "speed": {"max_reverse_mps": 5.0}, "steering": {"quiet": true}, "timing": {"command_timeout_s": 0.06}, "reactions": {"client_timeout": "release"}}
car: {"full_bus": false, "gear": "reverse", "speed_mps": -5.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "stall", "seconds": 0.114}
