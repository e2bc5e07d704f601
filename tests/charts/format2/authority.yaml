format_version: 2
name: authority
description: >-
  How much of the car the supervisor keeps when it has to give part of it back.
  It keeps the brake, so that a car is never left to roll with no foot on a pedal.

settings: [counts, trips_on_disable]

states:
  full: The supervisor has all that its mode and the policy give it.
  all_enabled: Against a runaway, nothing is disabled. That would trip the kit's watchdog, whose brake is too light.
  brake_alone: A fault has given the wheel back to the driver, and the braking goes on.
  brake_for_driver: The driver has cancelled, shifted or taken the wheel. The brake stays on until a pedal or Park.

inputs:
  runaway: The car accelerates beyond its command, or slows too little, which may have the same cause.

sense:
  - id: keep_for_driver
    rule: REA-11
    from: [full, all_enabled, brake_alone]
    to: brake_for_driver
    when: system.brake_kept
  - id: spare_the_watchdog
    rule: CAR-3
    from: [full]
    to: all_enabled
    when: runaway and counts and trips_on_disable and (system.stopping or system.holding) and not system.steering_given_up
  - {id: give_up_steering, rule: REA-7, from: [full, all_enabled], to: brake_alone, when: system.steering_given_up}
  # Not while a chime is under way: the wheel's old override would pass for a new one, and cut it short.
  - id: restore
    rule: REA-11
    from: [all_enabled, brake_alone, brake_for_driver]
    to: full
    when: system.engage_accepted or not (system.active or system.handover or system.chime_under_way)
