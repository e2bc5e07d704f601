format_version: 1
found: "healthy_car_dropped (REA-5) at 1.180 s: holding became holding for wheel_not_following, on a healthy car: The steering wheel did not follow its command."
policy: "default"
car: {"steering_firmware": "2.6.0", "full_bus": false, "wheel_angle_deg": 200.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "client", "steer": {"angle_rad": 0.0}, "period_s": 0.215}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "client", "steer": {"angle_rad": 3.3961}}
  - {"do": "wait", "seconds": 0.25}
  - {"do": "client", "steer": {"angle_rad": 9.8437, "max_rate_radps": 0.01}}
  - {"do": "wait", "seconds": 0.27}
  - {"do": "client", "steer": {"angle_rad": 8.203, "max_rate_radps": 0.5}, "period_s": 0.05}
