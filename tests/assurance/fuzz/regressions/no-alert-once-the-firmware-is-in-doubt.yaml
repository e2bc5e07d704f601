format_version: 1
found: "wire_reserved_bits (STR-4) at 1.000 s: 0x064 has reserved bit 22 set"
policy: "default"
car: {"full_bus": false}
actions:
  - {"do": "bus", "fault": "garble", "frames": "reports", "seconds": 0.4, "bit": 38}
  - {"do": "wait", "seconds": 0.07}
  - {"do": "wait_for", "chart": "system", "state": "engaged", "seconds": 0.3}
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.25}
