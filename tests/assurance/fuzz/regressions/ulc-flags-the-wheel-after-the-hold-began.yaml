format_version: 2
found: "wire_enabled_after_override (REA-1) at 0.170 s: the ulc was released only 0.010 s after the driver overrode the ulc"
policy: "ulc"
car: {"steering_report_period_s": 0.01, "full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "car", "line": "grab 4"}
