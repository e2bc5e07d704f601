format_version: 1
found: "wire_steering_rate (LIM-2) at 2.100 s: steering moved to 0.0 deg faster than the 800 deg/s allowed at 1.4 m/s"
policy: "test-track"
car: {"steering_firmware": "2.5.3", "full_bus": false, "gear": "reverse", "speed_mps": -1.5, "wheel_angle_deg": 200.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "wait", "seconds": 0.02}
  - {"do": "bus", "fault": "delay", "frames": "commands", "seconds": 1.2, "delay_s": 0.2}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "request", "name": "reset"}
  - {"do": "bus", "fault": "delay", "frames": "brake_report", "seconds": 1.2, "delay_s": 0.03}
  - {"do": "wait", "seconds": 1.1}
  - {"do": "request", "name": "disengage"}
  - {"do": "mend"}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "reset"}
  - {"do": "client", "steer": {"angle_rad": -3.0023}, "brake": {"decel_mps2": 0.5}}
  - {"do": "request", "name": "engage"}
  - {"do": "bus", "fault": "garble", "frames": "version", "seconds": 0.4, "bit": 35}
  - {"do": "wait", "seconds": 0.35}
  - {"do": "bus", "fault": "remote", "frames": "reports", "seconds": 0.15}
