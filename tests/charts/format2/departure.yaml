format_version: 2
name: departure
description: Whether the car may pull away. Being barred is no fault, and ends by itself with its cause.

states:
  free: The client may pull away.
  barred: The brake is held and the throttle rests, whatever the client asks.

inputs:
  wrong_gear: The car is not in the gear that the client last asked for.
  cabin_open: A door, the belt or the parking brake is not as the policy requires.
  at_rest: The car stands still.

outputs:
  hold: barred

sense:
  - {id: await_gear, rule: CAR-9, from: [free], to: barred, when: system.active and wrong_gear}
  - {id: await_cabin, rule: CAR-8, from: [free], to: barred, when: system.active and cabin_open and at_rest}
  - {id: allow, rule: CAR-8, from: [barred], to: free, when: not (system.active and (wrong_gear or cabin_open))}
