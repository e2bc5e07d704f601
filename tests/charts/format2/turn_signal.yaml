format_version: 1
name: turn_signal
description: >-
  The turn signal. The kit rejects it silently, so only the report can confirm it.

settings: [signals]

states:
  "off": Nothing is sent.
  requested: The side is sent every 50 ms, and the report does not show it yet.
  "on": The side is sent every 50 ms, and the report shows it.
  unconfirmed: The side is still sent, but the report has not shown it in time.
  cancelling: One frame that turns the signal off is due.

inputs:
  side_requested: The gate accepted a new side. True for one step.
  cancel_requested: The gate accepted the side none. True for one step.
  shown: The report shows the requested side.
  overdue: The report has not shown the side for too long.
  cancel_sent: The frame that turns the signal off has gone out.

outputs:
  blink: requested or on or unconfirmed
  cancel: cancelling

sense:
  - id: cancel
    rule: LIM-7
    from: [requested, "on", unconfirmed]
    to: cancelling
    when: cancel_requested or not system.active
  - id: request
    rule: LIM-7
    from: ["off", requested, "on", unconfirmed, cancelling]
    to: requested
    when: side_requested and signals and system.active
  - {id: confirm, rule: LIM-7, from: [requested, unconfirmed], to: "on", when: shown}
  - {id: miss, rule: LIM-7, from: [requested, "on"], to: unconfirmed, when: overdue and not shown}
  - {id: cancelled, rule: LIM-7, from: [cancelling], to: "off", when: cancel_sent}
