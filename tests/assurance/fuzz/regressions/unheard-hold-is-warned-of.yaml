format_version: 1
found: "unheard_unwarned (REA-8) at 0.640 s: engaged became holding for client_timeout unheard, and policy check gives no warning of that"
policy: {"format_version": 1, "extends": "default", "name": "random", "axes": {"steering": "ulc", "pedals": "ulc"}, "reactions": {"client_timeout": "release", "steering_excess": "release", "audit_lost": "release"}}
car: {"full_bus": false}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.29}
