format_version: 1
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

inputs:
  engage_requested: The client called engage. True for one step.
  disengage_requested: The client called disengage. True for one step.
  stop_requested: The client called stop. True for one step.
  reset_requested: The client called reset. True for one step.
  shutdown: The supervisor has been told to end.
  kit_identified: Version frames and reports show a supported kit.
  blocked: Something blocks this request to engage or to reset.
  engage_overdue: The deadline for engaging has passed.
  at_rest: The last known speed is zero.
  parked: The car is known to stand in Park, and no shift out of it may still complete.
  driver_shift: The driver moved the gear selector. True for one step.
  cancel_button: A cancel button on the wheel is pressed.
  brake_cancel: The driver, who has the pedals, is braking.
  client_timeout: An axis has had no fresh command while engaged.
  steering_abandoned: Steering has had no fresh command.
  steering_excess: The client has kept asking for far too much steering.
  audit_lost: The audit log cannot be written.
  vehicle_fault: The speed, gear or buttons cannot be trusted, the kit's identity changed, or a sounding module has a fault.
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
  engage_requested: The client asked to engage.
  disengage_requested: The client asked to disengage.
  stop_requested: The client asked to stop.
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
  shutdown: The supervisor is shutting down.

terms:
  driver_takes_over: driver_override or driver_shift or cancel_button or brake_cancel
  module_fault: steering.faulted or brake.faulted or throttle.faulted or vehicle_fault
  report_timeout: steering.silent or brake.silent or throttle.silent or ulc.silent or vehicle_silent
  unexplained_disable: steering.fell_out or brake.fell_out or throttle.fell_out or ulc.fell_out
  wheel_not_following: steering.astray
  # After these the kit no longer listens, so no policy can choose a stop.
  brake_is_gone: internal_error or loop_stall or watchdog_event
  can_stop: brake.enabled and (pedals_direct or ulc.active) and not brake_is_gone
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
  lasting_fault: brake_is_gone or bus_failure or second_commander or module_fault or report_timeout
  fault: must_release or lasting_fault or unexplained_disable or wheel_not_following
  must_stop: client_timeout or steering_excess or audit_lost or shutdown
  may_reset: reset_requested and not (blocked or lasting_fault or must_stop or chime_under_way)
  may_engage: >-
    engage_requested and not (blocked or disengage_requested or stop_requested or fault or must_stop
    or chime_under_way or driver_shift or cancel_button or brake_cancel)
  all_confirmed: steering.confirmed and brake.confirmed and throttle.confirmed and ulc.confirmed

outputs:
  active: engaging or engaged or stopping or holding
  brake_only: holding and latch.fault
  driver_override: steering.overridden or brake.overridden or throttle.overridden or ulc.overridden
  watchdog_event: watchdog.fired
  chime_under_way: steering.sounding or brake.sounding or throttle.sounding or ulc.sounding

sense:
  - id: driver_takes_over_after_fault
    rule: REA-6
    from: [stopping, holding]
    to: faulted
    when: driver_takes_over and latch.fault
    emits: [let_go]
  - id: driver_takes_over
    rule: REA-1
    from: [engaging, engaged, stopping, holding]
    to: overridden
    when: driver_takes_over
    emits: [let_go]

  # A stop that the supervisor began is not the client's to end.
  - id: disengage
    rule: REA-2
    from: [engaging, engaged, stopping, holding, overridden]
    to: standby
    when: disengage_requested and not latch.latched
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
    when: at_rest and can_stop
  - id: release_on_fault
    rule: REA-5
    from: [engaging, engaged, stopping]
    to: faulted
    when: must_release or ((fault or must_stop) and not can_stop)
    emits: [fault_found, handover]
  - id: lose_the_brake
    rule: REA-5
    from: [holding]
    to: faulted
    when: (fault or must_stop) and not can_stop
    emits: [fault_found, handover]

  - id: stop_on_fault
    rule: REA-5
    from: [engaging, engaged, stopping]
    to: stopping
    when: fault and not latch.fault
    emits: [fault_found, handover]
  - id: lose_the_wheel
    rule: REA-8
    from: [stopping]
    when: steering.lost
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
