format_version: 2
found: "stopped_instead_of_releasing (REA-5) at 0.140 s: engaged became stopping for module_fault, though the policy releases"
policy: {"format_version": 1, "extends": "default", "name": "random"}
car: {"full_bus": false, "gear": "drive", "speed_mps": 22.0}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "client", "throttle": {"fraction": 0.2136}}
  - {"do": "request", "name": "engage"}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.15}
  - {"do": "car", "line": "flag-only throttle"}
