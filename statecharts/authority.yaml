format_version: 2
name: authority
description: >-
  How much of the car the supervisor keeps when it has to give part of it back.
  It keeps the brake, so that a car is never left to roll with no foot on a pedal.

states:
  full: The supervisor has all that its mode and the policy give it.
  brake_alone: A fault has given the wheel back to the driver, and the braking goes on.
  brake_for_driver: The driver has cancelled, shifted or taken the wheel. The brake stays on until a pedal or Park.

sense:
  - {id: keep_for_driver, rule: REA-11, from: [full, brake_alone], to: brake_for_driver, when: system.brake_kept}
  - {id: give_up_steering, rule: REA-7, from: [full], to: brake_alone, when: system.steering_given_up}
  # Not while a chime is under way: the wheel's old override would pass for a new one, and cut it short.
  - id: restore
    rule: REA-11
    from: [brake_alone, brake_for_driver]
    to: full
    when: system.engage_accepted or not (system.active or system.handover or system.chime_under_way)
