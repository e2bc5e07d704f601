format_version: 2
name: braking
description: How hard a stop brakes. Within one stop it can only become harder.

states:
  ordinary: A stop brakes at the policy's deceleration, or at the client's harder request.
  continued: A fault came during braking. That braking goes on as it was, and none is added.
  emergency: The stop brakes at the policy's emergency deceleration.

inputs:
  emergency_requested: The client asked for an emergency stop. True for one step.

sense:
  - id: emergency
    rule: REA-13
    from: [ordinary, continued]
    to: emergency
    when: emergency_requested and (system.stopping or system.holding)
  - {id: continue, rule: REA-7, from: [ordinary], to: continued, when: system.braking_continued}
  - {id: stop_in_full, rule: REA-3, from: [continued], to: ordinary, when: system.full_stop or not system.stopping}
  - {id: end, rule: REA-13, from: [emergency], to: ordinary, when: not (system.stopping or system.holding)}
