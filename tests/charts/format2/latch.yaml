format_version: 1
name: latch
description: >-
  Why the system is stopping, holding or faulted, and so what it takes to engage again.

states:
  clear: Nothing is latched.
  resuming: Engaging out of a stop. If that fails, the stop goes on.
  warned: The client asked for this stop and then stopped steering. The driver has been told.
  stop: The supervisor began this stop. A reset or the driver ends it.
  fault: A fault was found. Only a reset ends it.

outputs:
  latched: stop or fault

sense:
  - {id: latch_fault, rule: REA-6, from: [clear, resuming, warned, stop], to: fault, when: system.fault_found}
  - {id: latch_stop, rule: REA-4, from: [clear, resuming, warned], to: stop, when: system.stop_forced}
  - {id: reset, rule: REA-6, from: [stop, fault], to: clear, when: system.was_reset}
  - {id: stop_handed_over, rule: REA-4, from: [stop], to: clear, when: system.let_go}
  - {id: resume, rule: ENG-4, from: [clear, warned], to: resuming, when: system.resumed}
  - {id: resume_ends, rule: ENG-4, from: [resuming], to: clear, when: not system.engaging}
  - {id: warn, rule: REA-8, from: [clear], to: warned, when: system.unsteered}
  - {id: warning_ends, rule: REA-8, from: [warned], to: clear, when: not system.stopping}
