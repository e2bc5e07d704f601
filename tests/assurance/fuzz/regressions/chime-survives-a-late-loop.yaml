format_version: 1
found: "silent_handover (REA-8) at 0.490 s: engaged became holding for audit_lost at 0.190 s, with no chime and no word in the log"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"brake_cancels": false}, "steering": {"max_angle_deg": 45.0, "excess_ratio": 1.1, "excess_s": 0.3, "following_s": 1.0, "quiet": true}, "brake": {"max_decel_mps2": 6.0}, "shift": {"confirm_s": 0.7}, "reactions": {"audit_lost": "release", "report_timeout": "stop", "unexplained_disable": "stop"}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.1}
  - {"do": "problem", "name": "audit_lost"}
  - {"do": "stall", "seconds": 0.0595}
