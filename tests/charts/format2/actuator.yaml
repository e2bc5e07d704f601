format_version: 1
name: actuator
description: >-
  One module's life cycle, the same for steering, brake and throttle. On an axis
  given to the ULC, enable and clear travel in the ULC's frame and its report confirms them.

settings: [steering_direct, steering_by_ulc, pedals_direct, pedals_by_ulc]

instances:
  steering:
    used: steering_direct or steering_by_ulc
    is_pedal: "False"
    wanted: system.active and not system.brake_only
    chosen_to_chime: chime.mute_steering
  brake:
    used: pedals_direct or pedals_by_ulc
    is_pedal: "True"
    wanted: system.active
    chosen_to_chime: chime.mute_brake
  throttle:
    used: pedals_direct or pedals_by_ulc
    is_pedal: "True"
    wanted: system.active and not system.brake_only
    chosen_to_chime: chime.mute_throttle

states:
  silent: No fresh report.
  unused: The policy leaves this axis to the driver.
  disabled: Healthy, and sent EN=0.
  clearing: Has an override from before this engagement, and is sent CLEAR while engaging.
  enabling: Sent EN=1, not yet confirmed.
  enabled: Sent EN=1, and confirmed.
  overridden: The driver has overridden the module.
  timed_out: The module says that its commands stopped arriving.
  dropped: The module disabled itself and gave no reason.
  astray: The wheel did not follow its command.
  faulted: The module reports a fault.
  sounding: Sent nothing, so that the module times out and the kit chimes.

inputs:
  fresh: The module's report is recent.
  reports_enabled: The report has EN.
  reports_override: The report has OVERRIDE.
  reports_fault: The report has a fault flag, or the wheel's angle has stayed unknown.
  reports_timeout: The report has TMOUT.
  driver_input: The driver's foot is on this pedal, or a hand is turning the wheel.
  not_following: The wheel has stayed away from its command.
  chime_overdue: The module has had long enough to time out.

outputs:
  enable: enabling or enabled
  clear: clearing and system.engaging
  mute: sounding
  confirmed: enabled or unused
  fell_out: timed_out or dropped

sense:
  - {id: leave_to_driver, rule: LIM-11, from: [silent], to: unused, when: not used}

  - id: override
    rule: REA-1
    from: [silent, disabled, enabling, enabled, timed_out, dropped, astray, faulted, sounding]
    to: overridden
    when: fresh and reports_override
  # While an old override is being cleared, the flag cannot show a new one.
  - {id: resist_clearing, rule: ENG-3, from: [clearing], to: overridden, when: driver_input}
  # A disabled pedal latches no override, yet the driver means one.
  - id: press_resting_pedal
    rule: REA-8
    from: [disabled, sounding]
    to: overridden
    when: is_pedal and driver_input and (system.active or sounding)

  - {id: fall_silent_enabled, rule: REA-5, from: [enabled], to: silent, when: not fresh, emits: [lost]}
  - id: fall_silent
    rule: REA-5
    from: [disabled, clearing, enabling, overridden, timed_out, dropped, astray, faulted]
    to: silent
    when: not fresh
  - {id: fault_enabled, rule: REA-5, from: [enabled], to: faulted, when: reports_fault, emits: [lost]}
  - id: fault
    rule: REA-5
    from: [silent, disabled, clearing, enabling, overridden, timed_out, dropped, astray]
    to: faulted
    when: fresh and reports_fault and not (overridden and reports_override)
  - {id: time_out, rule: REA-5, from: [enabled], to: timed_out, when: reports_timeout}
  - {id: drop_out, rule: REA-5, from: [enabled], to: dropped, when: not reports_enabled}
  - {id: stray, rule: REA-5, from: [enabled], to: astray, when: not is_pedal and not_following, emits: [lost]}

  - {id: appear, rule: BUS-1, from: [silent], to: disabled, when: fresh}
  - {id: recover, rule: REA-6, from: [faulted], to: disabled, when: not reports_fault}
  - {id: override_ends, rule: ENG-6, from: [overridden], to: disabled, when: not reports_override}
  - {id: cleared, rule: ENG-3, from: [clearing], to: enabling, when: system.engaging and not reports_override}
  - {id: confirm, rule: ENG-4, from: [enabling], to: enabled, when: reports_enabled}
  - id: chime_sounded
    rule: REA-8
    from: [sounding]
    to: disabled
    when: (fresh and not reports_enabled) or chime_overdue

obey:
  - {id: let_time_out, rule: REA-8, from: [enabled, silent, faulted, astray], to: sounding, when: chosen_to_chime}
  - {id: cut_chime_short, rule: REA-1, from: [sounding], to: disabled, when: system.let_go or system.driver_override}
  - {id: release, rule: STR-5, from: [enabled], to: disabled, when: not wanted}
  # An old override that was never lifted would pass for the driver's, and cut the chime short.
  - id: roll_back
    rule: ENG-4
    from: [clearing, enabling]
    to: disabled
    when: not (system.engaging or (clearing and (system.handover or system.chime_under_way)))
  - {id: forget, rule: REA-6, from: [timed_out, dropped, astray], to: disabled, when: not latch.fault}
  - {id: clear, rule: ENG-3, from: [overridden], to: clearing, when: system.engage_accepted}
  - {id: enable, rule: ENG-1, from: [disabled], to: enabling, when: system.engage_accepted}
