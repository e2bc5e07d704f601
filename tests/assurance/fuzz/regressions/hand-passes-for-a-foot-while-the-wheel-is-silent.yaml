format_version: 2
found: "brake_taken_off_at_rest (REA-7) at 0.220 s: holding became faulted for driver_override"
policy: "ulc"
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "bus", "fault": "drop", "frames": "steering_report", "seconds": 0.3}
  - {"do": "wait_for", "chart": "chime", "state": "by_timeout", "seconds": 0.12}
  - {"do": "car", "line": "grab 5"}
