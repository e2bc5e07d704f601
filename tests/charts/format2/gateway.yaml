format_version: 1
name: gateway
description: >-
  Whether the gateway's client has the car, and what it is shown. Only the gateway runs this chart, beside the
  supervisor's own: it learns their mode as inputs, and acts on them through the supervisor's public requests.

states:
  waiting: The client's ENs have not been seen low, so a high one is no request.
  ready: Every EN is low.
  gathering: An EN has risen, and the others have a moment to follow.
  asking: The supervisor is asked to engage.
  driving: The client drives.
  dropping: An axis has dropped its EN. The next frames show whether the others follow.
  releasing: The client has dropped every EN, and the supervisor is asked to release.
  abandoning: The client has dropped only some ENs, and the supervisor is asked to release with the chime.
  falling_back: The client let go while engaging out of a stop, and the supervisor is asked to stop again.
  steering_stop: The supervisor stops the car, and the client steers it to rest.
  taken_over: Shown OVERRIDE during a stop. Until it drops out, the client still steers and may brake harder.
  refusing: The request is refused, and the supervisor is asked to sound the chime.
  resetting: The client's silence is its way to disable, and the supervisor is asked to reset.
  releasing_in_park: That was in Park, and the supervisor is asked to release.
  shut_out: Shown OVERRIDE, with an EN still high.
  absent: Shown OVERRIDE, and silent. It may be hung, and still believe that it drives.
  dropped_out: Shown OVERRIDE, with every EN low.

inputs:
  any_high: Some EN is being sent high.
  all_high: Every axis of the policy has an EN that is being sent high. Either pedal will do.
  all_low: Every axis has its ENs low, or has been silent for a second with no OVERRIDE shown.
  steering_high: The EN for steering is being sent high.
  axis_dropped: An axis of the policy has no EN left high.
  stays_high: An EN has been sent high again since this state began.
  overdue: The client's other ENs have not followed in time.
  clear_requested: The client sends CLEAR, and the driver has let go.
  client_lost: The client's bus has failed.
  blocked: The gateway itself objects to this request.
  core_driving: The supervisor is engaging or engaged.
  core_resuming: It is engaging out of a stop.
  core_stopping: It is stopping or holding the car.
  stop_is_steerable: It began a stop of its own accord, not for the client's silence, and still commands the steering.
  silence_disables: All that is latched is the client's timeout, which has chimed, in Park or under a policy that releases.
  held_in_park: The supervisor holds the car in Park, and no shift out of it may still complete.

terms:
  low: all_low and not (any_high or client_lost)
  may_drive: core_driving and not client_lost
  may_steer: stop_is_steerable and steering_high and not client_lost

outputs:
  # The gateway makes each of these requests once, as the output turns true.
  engage: asking
  release: releasing or releasing_in_park
  release_with_chime: abandoning
  stop: falling_back
  chime: refusing
  reset: resetting
  # These hold for as long as they are true.
  requesting: gathering or asking
  drives: driving or dropping
  obey: drives or steering_stop or taken_over
  show_override: not (waiting or ready or requesting or drives or releasing or steering_stop)

sense:
  - {id: see_low, rule: GW-2, from: [waiting], to: ready, when: low}
  - {id: refuse_held_enable, rule: GW-2, from: [waiting, absent], to: refusing, when: any_high}
  - {id: rise, rule: GW-2, from: [ready, releasing, dropped_out], to: gathering, when: any_high}
  - {id: forget_low, rule: RUN-4, from: [ready], to: waiting, when: client_lost}

  - {id: withdraw, rule: GW-2, from: [gathering], to: ready, when: low}
  - {id: refuse, rule: GW-5, from: [gathering], to: refusing, when: blocked or overdue or client_lost}
  - {id: ask, rule: GW-2, from: [gathering], to: asking, when: all_high}
  - {id: accepted, rule: GW-2, from: [asking], to: driving, when: may_drive}
  - {id: denied, rule: GW-5, from: [asking], to: refusing, when: "True"}

  # What the supervisor does comes before what the client does, so that dropping out ends no stop.
  - {id: steer_the_stop, rule: REA-4, from: [driving], to: steering_stop, when: may_steer and not core_driving}
  - id: take_over
    rule: GW-5
    from: [driving, dropping]
    to: taken_over
    when: core_stopping and not (core_driving or client_lost)
  - {id: shut_out, rule: GW-5, from: [driving, dropping], to: shut_out, when: not may_drive}
  - {id: stop_steering, rule: GW-5, from: [steering_stop], to: taken_over, when: not may_steer}
  - id: stop_obeying
    rule: GW-5
    from: [taken_over]
    to: shut_out
    when: client_lost or not (core_stopping and all_high)

  - {id: drop, rule: GW-3, from: [driving], to: dropping, when: axis_dropped}
  - {id: fall_back, rule: GW-3, from: [dropping], to: falling_back, when: core_resuming}
  - {id: release, rule: GW-3, from: [dropping], to: releasing, when: low}
  - {id: abandon, rule: GW-3, from: [dropping], to: abandoning, when: stays_high or overdue}
  - {id: released, rule: GW-3, from: [releasing], to: ready, when: "True"}

  - {id: reset, rule: GW-3, from: [shut_out, absent, dropped_out, ready], to: resetting, when: silence_disables}
  - id: release_in_park
    rule: GW-3
    from: [resetting]
    to: releasing_in_park
    when: held_in_park and not silence_disables
  - {id: was_reset, rule: GW-3, from: [resetting], to: shut_out, when: not silence_disables}

  - id: await_drop_out
    rule: GW-5
    from: [refusing, abandoning, falling_back, releasing_in_park]
    to: shut_out
    when: "True"
  - {id: drop_out, rule: GW-5, from: [shut_out, absent], to: dropped_out, when: low}
  - {id: fall_silent, rule: GW-5, from: [shut_out, dropped_out], to: absent, when: not (any_high or low)}
  - {id: clear, rule: GW-6, from: [dropped_out], to: ready, when: clear_requested}
