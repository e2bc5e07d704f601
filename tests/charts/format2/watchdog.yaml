format_version: 1
name: watchdog
description: >-
  The kit's cross-module watchdog counter, as the modules themselves see it, whether or not
  the policy counts. Only the wheel's OK button or a power cycle clears an event; no frame can.

settings: [counts]

states:
  unarmed: COUNT stays 0.
  armed: COUNT rises with every frame. The kit stays armed until its power is cycled.
  tripped: The kit has had a watchdog event and ignores every command.
  braking: As tripped, and the kit brakes the car until the driver uses a pedal.

inputs:
  reports_event: Some module's report has FLTWDC.
  reports_braking: The brake's report has WDCBRK.

outputs:
  fired: tripped or braking
  # An event proves the kit armed, by an earlier run perhaps, and a COUNT stuck at 0 would trip it again.
  counting: counts and not unarmed

sense:
  - {id: brake, rule: WDC-1, from: [unarmed, armed, tripped], to: braking, when: reports_braking}
  - {id: trip, rule: WDC-1, from: [unarmed, armed], to: tripped, when: reports_event}
  - {id: stop_braking, rule: WDC-1, from: [braking], to: tripped, when: not reports_braking}
  - {id: cleared_counting, rule: WDC-1, from: [tripped], to: armed, when: not reports_event and counts}
  - {id: cleared, rule: WDC-1, from: [tripped], to: unarmed, when: not reports_event}

obey:
  - {id: arm, rule: WDC-2, from: [unarmed], to: armed, when: system.engage_accepted and counts}
