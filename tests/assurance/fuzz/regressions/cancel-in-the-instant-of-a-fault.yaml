format_version: 1
found: "wire_enabled_after_override (REA-1) at 0.200 s: ulc commands stayed enabled after the driver pressed cancel"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "ulc": {"allow_shift": true, "allow_leave_park": true}, "reactions": {"client_timeout": "release", "report_timeout": "stop"}}
car: {"steering_firmware": "2.5.3", "full_bus": false, "gear": "drive", "speed_mps": 2}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.07}
  - {"do": "car", "line": "fault gear"}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "car", "line": "cancel"}
  - {"do": "wait", "seconds": 0.15}
