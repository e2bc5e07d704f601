"""A state-based fuzzer of the real core against the simulator. docs/fuzzing.md describes it.

    machine -> moves, approaches, manoeuvres -> actions -> session -> oracles
    campaign runs the machine, and shrinking makes a failure small.

Replaying a scenario needs only `scenario` and `session`, which do not import Hypothesis.
"""
