format_version: 1
name: shift
description: >-
  One gear change. From the request until its outcome, the brake is held and the throttle rests.

settings: [shifts]

states:
  idle: No shift has been asked for in this engagement.
  clearing: Sent CLEAR, to lift the DRIVER flag of an earlier shift by hand.
  sending: The gear command is due on the bus.
  pending: The gear command has been sent.
  confirmed: The report shows the gear.
  rejected: The kit refused the gear.
  timed_out: The report neither confirmed nor refused the gear in time.

inputs:
  requested: The gate accepted a Shift. True for one step.
  standstill: The car is known to be at rest.
  braked: The brake's report confirms by-wire braking.
  sent: The gear command has gone out.
  reached: The report shows the requested gear.
  refused: The report rejects this command.
  overdue: The deadline has passed.
  driver_flag: The report says that the last shift was the driver's.

terms:
  safe_to_shift: shifts and system.engaged and standstill and braked

outputs:
  send: sending
  clear: clearing
  under_way: sending or pending

sense:
  - id: abandon
    rule: LIM-6
    from: [sending, pending, confirmed, rejected, timed_out]
    to: idle
    when: not system.active
  - {id: send, rule: LIM-6, from: [sending], to: pending, when: sent}
  - {id: withdraw, rule: LIM-6, from: [sending], to: idle, when: not safe_to_shift}
  - {id: confirm, rule: LIM-6, from: [pending], to: confirmed, when: reached}
  - {id: reject, rule: LIM-6, from: [pending], to: rejected, when: refused}
  - {id: time_out, rule: LIM-6, from: [pending], to: timed_out, when: overdue}
  - id: request
    rule: LIM-6
    from: [idle, confirmed, rejected, timed_out]
    to: sending
    when: requested and safe_to_shift
  - {id: clear, rule: ENG-3, from: [idle], to: clearing, when: shifts and system.engage_accepted and driver_flag}
  - {id: cleared, rule: ENG-3, from: [clearing], to: idle, when: not (system.engaging and driver_flag)}
