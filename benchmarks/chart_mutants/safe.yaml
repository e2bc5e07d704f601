# The mutants that no property rejects, and why a car that ran one would still be safe.
# Properties that rejected these would also refuse a user's charts for being more careful than ours.

- reason: >-
    It refuses a request to engage or to reset that the shipped charts accept. The car goes on
    as it was, and no_deadlock shows that another way to engage is left.
  mutants:
    latch.reset: [not from stop]
    system.engage: [not from overridden]
    system.resume: [not from stopping, not from holding, always False, may_engage is False, latch.latched is True]
    system.reset_keeping_the_brake:
      [dropped, not from stopping, not from holding, without was_reset, always False, may_reset is False, latch.latched is False]

- reason: A chime that is under way runs to its deadline, instead of ending with the release.
  mutants:
    system.disengage: [without let_go]
    system.shut_down_in_park_after_fault: [without let_go]

- reason: The client asked for a chime, and gets one where the shipped charts find it needless.
  mutants:
    system.chime: [disengage_requested is False, chime_under_way is False]

- reason: A reset with nothing latched takes a transition that changes no state.
  mutants:
    system.reset_keeping_the_brake: [latch.latched is True]

- reason: >-
    The ULC leaves clearing a step early, but only in a handover that mutes no module,
    so there is no chime for its old override to cut short.
  mutants:
    ulc.roll_back: [system.handover is False]
