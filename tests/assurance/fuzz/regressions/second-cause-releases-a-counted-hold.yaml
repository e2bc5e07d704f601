format_version: 2
found: "watchdog_tripped (WDC-2) at 0.400 s: while holding: The kit's watchdog fired: watchdog event THROTTLE_DISABLED: the throttle module was disabled without an override, in gear or moving."
policy: {"format_version": 1, "extends": "default", "name": "random", "watchdog": {"count": true, "trips_on_disable": true}, "reactions": {"audit_lost": "release"}}
car: {"full_bus": false, "gear": "drive"}
actions:
  - {"do": "wait", "seconds": 0.09}
  - {"do": "request", "name": "engage"}
  - {"do": "wait", "seconds": 0.30000000000000004}
  - {"do": "problem", "name": "audit_lost"}
