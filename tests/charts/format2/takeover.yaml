format_version: 2
name: takeover
description: >-
  Whether a request to engage can be a person's choice. A client that keeps asking
  must not take the car back the moment the driver lets go.

states:
  none: The driver has not taken over since the last engagement began.
  taken: The driver has taken over. The next request is a fresh one.
  repeating: A request has been refused since. Those that follow are the same request, until they pause.

inputs:
  engage_requested: The client called engage. True for one step.
  requests_paused: The client has not called engage for a second.

sense:
  - {id: take_over, rule: ENG-8, from: [none], to: taken, when: system.driver_took_over}
  - {id: engage, rule: ENG-8, from: [taken], to: none, when: system.engage_accepted}
  - {id: repeat, rule: ENG-8, from: [taken], to: repeating, when: engage_requested}
  - {id: pause, rule: ENG-8, from: [repeating], to: taken, when: requests_paused and not engage_requested}
