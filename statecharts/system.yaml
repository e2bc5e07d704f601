format_version: 2
name: system
description: >-
  The supervisor's mode. Read the transitions top down: the driver comes first,
  then a request to let go, then faults, then stops, and engaging comes last.

states:
  offline: No supported kit has been identified, and nothing is sent.
  standby: The driver drives. Frames go out with EN=0.
  engaging: Overrides are being cleared and modules enabled.
  engaged: The client drives, inside the policy.
  stopping: The supervisor brakes the car to rest.
  holding: The supervisor holds the car at rest.
  overridden: The driver took over.
  faulted: Released after a fault. Only a reset leaves this state.

settings:
  - pedals_direct
  - stop_on_bus_failure
  - stop_on_second_commander
  - stop_on_module_fault
  - stop_on_report_timeout
  - stop_on_unexplained_disable
  - stop_on_wheel_not_following
  - stop_on_client_timeout
  - stop_on_steering_excess
  - stop_on_audit_lost
  - stop_on_cabin_open
  - stop_on_external_braking
  - chimes_on_disengage

inputs:
  engage_requested: The client called engage. True for one step.
  disengage_requested: The client called disengage. True for one step.
  stop_requested: The client called stop. True for one step.
  emergency_requested: That stop is an emergency stop. True for one step.
  chime_requested: The client called chime, or asked for its disengage to be heard. True for one step.
  reset_requested: The client called reset. True for one step.
  shutdown: The supervisor has been told to end.
  kit_identified: Version frames and reports show a supported kit.
  blocked: Something blocks this request to engage or to reset.
  engage_overdue: The deadline for engaging has passed.
  at_rest: Every source of the speed has shown a standstill for a while.
  is_braking: The client's braking is under way.
  parked: The car is known to stand in Park, and no shift out of it may still complete.
  driver_shift: The driver moved the gear selector. True for one step.
  cancel_button: A cancel button on the wheel is pressed.
  brake_cancel: The driver, who has the pedals, is braking.
  client_timeout: An axis has had no fresh command while engaged.
  steering_abandoned: Steering has had no fresh command.
  steering_excess: The client has kept asking for far too much steering.
  audit_lost: The audit log cannot be written.
  heartbeat_lost: A heartbeat that the policy names is missing.
  cabin_open: The car moves with a door, the belt or the parking brake not as the policy requires.
  external_braking: The external brake input or the car's own emergency braking is acting.
  rolling_back: The car rolls against its gear.
  runaway: The throttle's output or the car's acceleration is beyond the command.
  weak_brake: The brake's output or the car's deceleration falls far short of the command.
  vehicle_fault: The speed, gear, throttle or buttons cannot be trusted, the kit's identity changed, or a sounding module has a fault.
  speed_trusted: The speed, by which the steering is limited, is known and agreed, and the kit is the same.
  brake_worth_keeping: The brake still slows the car, or a stop can sound the chime without giving it up.
  wheel_can_chime: Giving up the wheel alone would be heard, or the kit has just chimed for it.
  vehicle_silent: A report of the speed, gear or buttons is missing.
  second_commander: Another node sends enabled commands.
  bus_failure: The CAN interface has failed.
  loop_stall: The supervisor's own frames have paused.
  internal_error: The core raised an exception.

causes:
  driver_override: The driver overrode a module.
  driver_shift: The driver shifted.
  cancel_button: The driver pressed cancel.
  brake_cancel: The driver braked.
  driver_parked: The driver put the held car in Park.
  engage_requested: The client asked to engage.
  disengage_requested: The client asked to disengage.
  stop_requested: The client asked to stop.
  emergency_requested: The client asked for an emergency stop.
  chime_requested: The client asked for the chime.
  reset_requested: The client asked for a reset.
  engage_overdue: Not every module confirmed in time.
  internal_error: The supervisor failed.
  loop_stall: The supervisor's loop stalled.
  watchdog_event: The kit's watchdog fired.
  bus_failure: The CAN interface failed.
  second_commander: Another node is commanding the car.
  module_fault: A module reported a fault.
  report_timeout: A report went missing.
  unexplained_disable: A module dropped out.
  wheel_not_following: The steering wheel did not follow its command.
  client_timeout: The client stopped sending commands.
  steering_abandoned: The client stopped steering.
  steering_excess: The client asked for far too much steering.
  audit_lost: The audit log was lost.
  heartbeat_lost: A heartbeat went missing.
  cabin_open: The car moved with its cabin not secured.
  external_braking: Something other than the client braked the car.
  rolling_back: The car rolled against its gear.
  runaway: The car accelerated beyond its command.
  weak_brake: The car did not brake as commanded.
  shutdown: The supervisor is shutting down.

terms:
  on_a_pedal: brake.overridden or throttle.overridden or ulc.overridden or brake_cancel
  driver_acts: driver_override or (not authority.brake_for_driver and (driver_shift or cancel_button)) or brake_cancel
  driver_parked: authority.brake_for_driver and parked
  driver_takes_over: driver_acts or driver_parked
  would_roll: driver_acts and not on_a_pedal and can_stop and not parked
  module_fault: steering.faulted or brake.faulted or throttle.faulted or vehicle_fault
  report_timeout: steering.silent or brake.silent or throttle.silent or ulc.silent or vehicle_silent
  unexplained_disable: steering.fell_out or brake.fell_out or throttle.fell_out or ulc.fell_out
  wheel_not_following: steering.astray
  # After these the kit no longer listens, so no policy can choose a stop.
  brake_is_gone: internal_error or loop_stall or watchdog_event
  # The driver must hear of a dead brake, or of a moving car's loose wheel, even if that takes a release.
  can_stop: >-
    brake.enabled and (pedals_direct or ulc.active) and not brake_is_gone
    and not (weak_brake and not brake_worth_keeping) and not wheel_would_go_unheard
  wheel_would_go_unheard: >-
    not wheel_can_chime and must_release and authority.full
    and not (can_steer or at_rest or holding or must_stop_in_full)
  # A throttle whose reports are lost cannot sound the chime, so the wheel must.
  can_steer: >-
    steering.enabled and speed_trusted
    and not (second_commander or bus_failure or client_timeout or steering_excess or throttle.silent)
  must_release: >-
    brake_is_gone
    or (bus_failure and not stop_on_bus_failure)
    or (second_commander and not stop_on_second_commander)
    or (module_fault and not stop_on_module_fault)
    or (report_timeout and not stop_on_report_timeout)
    or (unexplained_disable and not stop_on_unexplained_disable)
    or (wheel_not_following and not stop_on_wheel_not_following)
    or (client_timeout and not stop_on_client_timeout)
    or (steering_excess and not stop_on_steering_excess)
    or (audit_lost and not stop_on_audit_lost)
    or (cabin_open and not stop_on_cabin_open)
    or (external_braking and not stop_on_external_braking)
  must_brake: runaway or weak_brake
  lasting_fault: brake_is_gone or must_brake or bus_failure or second_commander or module_fault or report_timeout
  fault: must_release or lasting_fault or unexplained_disable or wheel_not_following
  must_stop: >-
    emergency_requested or client_timeout or steering_excess or audit_lost or heartbeat_lost
    or cabin_open or external_braking or rolling_back or shutdown
  # Reasons to stop that no policy turns into a release.
  must_stop_in_full: must_brake or emergency_requested or stop_requested or heartbeat_lost or rolling_back or shutdown
  may_disengage: disengage_requested and not (latch.latched or (active and authority.brake_for_driver))
  may_reset: reset_requested and not (blocked or lasting_fault or must_stop or chime_under_way)
  may_engage: >-
    engage_requested and not (blocked or disengage_requested or stop_requested or fault or must_stop
    or chime_under_way or driver_shift or cancel_button or brake_cancel or takeover.repeating)
  all_confirmed: steering.confirmed and brake.confirmed and throttle.confirmed and ulc.confirmed

outputs:
  active: engaging or engaged or stopping or holding
  brake_only: (holding and latch.fault and authority.full) or authority.brake_alone or authority.brake_for_driver
  driver_override: >-
    (steering.overridden and not authority.brake_for_driver)
    or brake.overridden or throttle.overridden or ulc.overridden
  watchdog_event: watchdog.fired
  chime_under_way: steering.sounding or brake.sounding or throttle.sounding or ulc.sounding

sense:
  # The driver gets the wheel and the throttle at once. The brake waits for a foot.
  - id: hold_for_driver
    rule: REA-11
    from: [engaging, engaged, stopping, holding]
    to: holding
    when: would_roll and (at_rest or holding)
    emits: [driver_took_over, brake_kept]
  - id: brake_for_driver
    rule: REA-11
    from: [stopping]
    when: would_roll and runaway
    emits: [driver_took_over, brake_kept]
  - id: driver_takes_over_after_fault
    rule: REA-6
    from: [stopping, holding]
    to: faulted
    when: driver_takes_over and latch.fault
    emits: [driver_took_over, let_go]
  - id: driver_takes_over
    rule: REA-1
    from: [engaging, engaged, stopping, holding]
    to: overridden
    when: driver_takes_over
    emits: [driver_took_over, let_go]

  # A stop that the supervisor began is not the client's to end, nor is a hold for the driver.
  - id: disengage_audibly
    rule: REA-2
    from: [engaging, engaged, stopping, holding]
    to: standby
    when: may_disengage and (chime_requested or (chimes_on_disengage and not at_rest))
    emits: [handover]
  - id: disengage
    rule: REA-2
    from: [engaging, engaged, stopping, holding, overridden]
    to: standby
    when: may_disengage
    emits: [let_go]
  - id: shut_down_in_park_after_fault
    rule: REA-10
    from: [holding]
    to: faulted
    when: shutdown and parked and latch.fault
    emits: [let_go]
  - id: shut_down_in_park
    rule: REA-10
    from: [engaging, engaged, holding]
    to: standby
    when: shutdown and parked
    emits: [let_go]

  - id: fail_while_idle
    rule: REA-5
    from: [offline, standby, overridden]
    to: faulted
    when: internal_error or bus_failure
    emits: [fault_found]
  - id: hold_on_fault
    rule: REA-7
    from: [engaging, engaged, stopping, holding]
    to: holding
    when: fault and not latch.fault and can_stop and (at_rest or holding)
    emits: [fault_found, handover]
  - id: come_to_rest
    rule: REA-3
    from: [stopping]
    to: holding
    when: at_rest and can_stop and (latch.latched or not emergency_requested)
  - id: lose_the_brake
    rule: REA-5
    from: [holding]
    to: faulted
    when: (fault or must_stop) and not can_stop
    emits: [fault_found, handover]

  # A fault takes away what depends on it, and no more: braking that is under way goes on.
  - id: continue_braking
    rule: REA-7
    from: [engaging, engaged]
    to: stopping
    when: must_release and can_stop and is_braking and can_steer and not must_stop_in_full
    emits: [fault_found, handover, braking_continued]
  - id: continue_braking_alone
    rule: REA-7
    from: [engaging, engaged]
    to: stopping
    when: must_release and can_stop and is_braking and not must_stop_in_full
    emits: [fault_found, handover, braking_continued, steering_given_up]
  # The throttle may have chimed already. Giving up the wheel frees it to sound the next chime.
  - id: stop_with_brake_alone
    rule: REA-7
    from: [stopping]
    when: >-
      can_stop and (authority.full or authority.all_enabled)
      and ((must_release and not (can_steer and (latch.fault or throttle.enabled)))
      or (must_brake and throttle.disabled and not latch.fault))
    emits: [fault_found, handover, steering_given_up]
  - id: release_on_fault
    rule: REA-5
    from: [engaging, engaged, stopping]
    to: faulted
    when: ((fault or must_stop) and not can_stop) or (must_release and not (stopping or must_stop_in_full))
    emits: [fault_found, handover]

  # The kit hears a throttle time out by its reports. Without them, the wheel must sound the chime.
  - id: stop_on_silent_throttle
    rule: REA-8
    from: [engaging, engaged, stopping]
    to: stopping
    when: report_timeout and throttle.silent and pedals_direct and authority.full and not latch.fault
    emits: [fault_found, handover, steering_given_up]
  - id: stop_on_fault
    rule: REA-5
    from: [engaging, engaged, stopping]
    to: stopping
    when: fault and not latch.fault
    emits: [fault_found, handover]
  - id: lose_the_wheel
    rule: REA-8
    from: [stopping]
    when: steering.lost or ulc.lost
    emits: [handover]
  - id: force_stop
    rule: REA-4
    from: [engaging, engaged]
    to: stopping
    when: must_stop
    emits: [stop_forced, handover]
  - id: take_over_stop
    rule: REA-4
    from: [stopping, holding]
    when: must_stop and not latch.latched
    emits: [stop_forced, handover]
  - id: warn_unsteered
    rule: REA-8
    from: [stopping]
    when: steering_abandoned and latch.clear
    emits: [unsteered, handover]
  - id: stop_in_full
    rule: REA-3
    from: [stopping]
    when: braking.continued and must_stop_in_full
    emits: [full_stop]
  - id: stop_without_brake
    rule: LIM-11
    from: [engaging, engaged]
    to: standby
    when: stop_requested and not can_stop
    emits: [handover]
  - id: stop
    rule: REA-3
    from: [engaged]
    to: stopping
    when: stop_requested
  # Steering may never have confirmed, so the driver must know.
  - id: stop_half_engaged
    rule: REA-3
    from: [engaging]
    to: stopping
    when: stop_requested
    emits: [handover]

  - id: confirm
    rule: ENG-4
    from: [engaging]
    to: engaged
    when: all_confirmed
  - id: fall_back_to_stop
    rule: ENG-4
    from: [engaging]
    to: stopping
    when: engage_overdue and latch.resuming
    emits: [stop_forced, handover]
  - id: roll_back
    rule: ENG-4
    from: [engaging]
    to: standby
    when: engage_overdue
    emits: [handover]

  - id: reset
    rule: REA-6
    from: [faulted]
    to: standby
    when: may_reset
    emits: [was_reset]
  - id: reset_keeping_the_brake
    rule: REA-6
    from: [stopping, holding]
    when: may_reset and latch.latched
    emits: [was_reset]
  - id: chime
    rule: REA-8
    from: [standby, stopping, holding, overridden, faulted]
    when: chime_requested and not (disengage_requested or chime_under_way)
    emits: [handover]
  - id: lose_kit
    rule: BUS-1
    from: [standby, overridden]
    to: offline
    when: not kit_identified
  - id: find_kit
    rule: BUS-1
    from: [offline]
    to: standby
    when: kit_identified
  - id: engage
    rule: ENG-1
    from: [standby, overridden]
    to: engaging
    when: may_engage
    emits: [engage_accepted]
  - id: resume
    rule: ENG-1
    from: [stopping, holding]
    to: engaging
    when: may_engage and not latch.latched
    emits: [engage_accepted, resumed]
