"""The simulator's time grid."""

TICK_S = 0.01

# Callers' clocks are floats: 0.1 + 0.2 must count as having reached 0.3.
SLACK_S = 1e-6


def expired(since: float | None, now: float, timeout_s: float) -> bool:
    """Whether more than `timeout_s` has passed. What never happened has always expired."""
    return since is None or now - since > timeout_s + SLACK_S
