"""Fuzzes the real core against the simulator. docs/fuzzing.md describes it.

    campaign -> generator -> manoeuvres, approaches, moves -> actions -> session -> oracles

Only `machine`, which users subclass, imports Hypothesis.
"""
