format_version: 1
found: "wire_steering_rate (LIM-2) at 1.200 s: steering moved to 470.0 deg faster than the 500 deg/s allowed at 0.0 m/s"
policy: "default"
car: {"full_bus": false, "wheel_angle_deg": 200.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "steer": {"angle_rad": 246.0914, "max_rate_radps": 100.0}, "period_s": 0.185}
  - {"do": "wait", "seconds": 0.81}
  - {"do": "client", "steer": {"angle_rad": 0.0}}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "bus", "fault": "garble", "frames": "reports", "seconds": 1.2, "bit": 10}
