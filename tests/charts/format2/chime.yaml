format_version: 1
name: chime
description: >-
  How a release or a stop that nobody asked for is made audible. The kit chimes only when a module
  drops out without being told to, so a polite EN=0 would leave the driver unaware. The ways are tried in order.

settings: [steering_direct, pedals_direct, trips_on_disable, sends_quiet]

states:
  quiet: No handover in the last second.
  by_kit: The kit sounds by itself, for a module that dropped out or for its watchdog.
  by_timeout: One module is left to time out on a neutral command.
  by_alert: The steering command's ALERT bit sounds the chime.
  unheard: The policy and the firmware leave no way to sound the chime.

inputs:
  kit_chimed: A module that was enabled has just dropped out untold.
  override_latched: Some module reports an override, which excuses a disable to the watchdog.
  has_alert: The steering firmware knows the ALERT bit.
  in_gear: The last reports did not show the car standing in Park, so the watchdog is alive.
  leaving_park: A shift out of Park may complete at any moment, and wake the watchdog.
  steering_contested: Another node feeds the steering module, which therefore cannot time out.
  brake_contested: The same for the brake.
  throttle_contested: The same for the throttle.
  ulc_contested: The same for the ULC.
  over: The chime's second has passed.

terms:
  released: not system.active
  steering_is_spare: released or system.brake_only
  watchdog_alive: watchdog.counting and in_gear
  # With the watchdog alive a timeout makes the kit ignore us, which would end a stop.
  may_time_out: released or not (watchdog_alive or (watchdog.counting and leaving_park))
  release_trips_watchdog: >-
    watchdog_alive and trips_on_disable and not override_latched
    and ((steering_is_spare and (steering.enabled or throttle.enabled)) or (released and brake.enabled))
  alert_works: has_alert and steering_direct and not (steering.silent or steering.faulted or steering_contested)
  throttle_can_time_out: pedals_direct and not throttle_contested and may_time_out
  brake_can_time_out: pedals_direct and not brake_contested and released
  steering_can_time_out: steering_direct and not steering_contested and may_time_out

outputs:
  # Set beside the other ways too, where the firmware knows the bit.
  alert: not quiet

sense:
  - id: kit_sounds
    rule: REA-8
    from: &any [quiet, by_kit, by_timeout, by_alert, unheard]
    to: by_kit
    when: system.handover and ((kit_chimed and not sends_quiet) or system.watchdog_event or release_trips_watchdog)
  # Before ALERT, because the datasheet promises this chime, while ALERT's first firmware is only inferred.
  - id: rest_throttle
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and throttle.enabled and throttle_can_time_out and not (watchdog_alive and alert_works)
    emits: [mute_throttle]
  - id: send_alert
    rule: REA-8
    from: *any
    to: by_alert
    when: system.handover and alert_works
  - id: rest_steering
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and steering.enabled and steering_is_spare and steering_can_time_out
    emits: [mute_steering]
  - id: rest_ulc
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and released and (ulc.active or ulc.lost) and not ulc_contested
    emits: [mute_ulc]
  - id: rest_brake
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and brake.enabled and brake_can_time_out
    emits: [mute_brake]
  # The last resorts: a module that was enabled until this step, and may well still be.
  # One that has dropped out under QUIET cannot drop out again.
  - id: rest_lost_throttle
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and throttle.lost and throttle_can_time_out and not kit_chimed
    emits: [mute_throttle]
  - id: rest_lost_steering
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and steering.lost and steering_can_time_out and not kit_chimed
    emits: [mute_steering]
  - id: rest_lost_brake
    rule: REA-8
    from: *any
    to: by_timeout
    when: system.handover and brake.lost and brake_can_time_out and not kit_chimed
    emits: [mute_brake]
  - {id: no_way, rule: REA-8, from: *any, to: unheard, when: system.handover}
  - {id: end, rule: REA-8, from: [by_kit, by_timeout, by_alert, unheard], to: quiet, when: over}
