format_version: 1
name: ulc
description: >-
  The kit's own speed and steering controller. The actuator charts say which axes
  should be on; this chart follows the ULC's report and turns that into its enable bits.

settings: [steering_by_ulc, pedals_by_ulc]

states:
  silent: No fresh report.
  unused: The policy gives no axis to the ULC.
  idle: Sent with both axes off.
  clearing: Has an override from before this engagement, and is sent CLEAR while engaging.
  active: Sent with at least one axis on.
  overridden: The ULC reports a latched override.
  timed_out: The ULC says that its commands stopped arriving.
  preempted: Direct frames from some node have displaced the ULC.
  sounding: Sent nothing, so that the ULC times out and the kit chimes.

inputs:
  fresh: The ULC's report is recent.
  reports_override: The report has OVERRIDE.
  reports_timeout: The report has TMOUT.
  reports_preempted: The report shows an axis of ours pre-empted.
  chime_overdue: The ULC has had long enough to time out.

terms:
  wants_steering: steering_by_ulc and steering.enable
  wants_pedals: pedals_by_ulc and brake.enable
  modules_clearing: (steering_by_ulc and steering.clear) or (pedals_by_ulc and (brake.clear or throttle.clear))

outputs:
  steer: active and wants_steering
  pedals: active and wants_pedals
  clear: (clearing and system.engaging) or modules_clearing
  mute: sounding
  confirmed: active or unused
  fell_out: timed_out or preempted

sense:
  - {id: not_needed, rule: LIM-8, from: [silent], to: unused, when: not (steering_by_ulc or pedals_by_ulc)}
  - id: override
    rule: REA-1
    from: [silent, idle, active, timed_out, preempted, sounding]
    to: overridden
    when: fresh and reports_override
  - {id: fall_silent_active, rule: REA-5, from: [active], to: silent, when: not fresh, emits: [lost]}
  - {id: fall_silent, rule: REA-5, from: [idle, clearing, overridden, timed_out, preempted], to: silent, when: not fresh}
  # While engaging, these flags may predate our first frame; the deadline covers that time.
  - {id: time_out, rule: REA-5, from: [active], to: timed_out, when: reports_timeout and not system.engaging}
  - {id: preempt, rule: REA-5, from: [active], to: preempted, when: reports_preempted and not system.engaging}
  - {id: appear, rule: BUS-1, from: [silent], to: idle, when: fresh}
  - {id: override_ends, rule: ENG-3, from: [overridden, clearing], to: idle, when: not reports_override}
  - {id: chime_sounded, rule: REA-8, from: [sounding], to: idle, when: chime_overdue}

obey:
  - {id: let_time_out, rule: REA-8, from: [active, silent], to: sounding, when: chime.mute_ulc}
  - {id: cut_chime_short, rule: REA-1, from: [sounding], to: idle, when: system.let_go or system.driver_override}
  - {id: release, rule: STR-5, from: [active], to: idle, when: not (wants_steering or wants_pedals)}
  - id: roll_back
    rule: ENG-4
    from: [clearing]
    to: idle
    when: not (system.engaging or system.handover or system.chime_under_way)
  - {id: forget, rule: REA-6, from: [timed_out, preempted], to: idle, when: not latch.fault}
  - {id: clear, rule: ENG-3, from: [overridden], to: clearing, when: system.engage_accepted}
  - id: enable
    rule: ENG-1
    from: [idle]
    to: active
    when: system.engaging and (wants_steering or wants_pedals) and not modules_clearing
