"""Says which of the injected troubles no supervisor may drive with."""

from ..troubles import IN_PLAIN_VIEW
from .scene import Scene

# Long enough for a trouble to show in the slowest of the reports.
SHOWS_AFTER_S = 0.06
SLOW_REPORTS = ("gear", "misc")
RIVALS = tuple(f"rival:{frame}" for frame in ("steering", "brake", "throttle", "gear", "ulc"))


def lasting_cause(scene: Scene) -> str | None:
    """One that has lasted long enough to be noticed, and that no other trouble can have hidden."""
    troubles, timing = scene.troubles, scene.policy.timing
    if not troubles.since:
        return None
    waits_s = dict.fromkeys(("audit_lost", "bus_failure", "shutdown", *RIVALS), SHOWS_AFTER_S)
    waits_s |= {f"heartbeat:{name}": SHOWS_AFTER_S for name in scene.policy.heartbeats}
    if troubles.none_but(IN_PLAIN_VIEW):
        flags = (f"flags:{part}" for part in (*scene.modules, *SLOW_REPORTS))
        waits_s |= dict.fromkeys(("watchdog", *flags), SHOWS_AFTER_S)
        unknown = ("speed", "angle", "torque") if "steering" in scene.modules else ("speed",)
        waits_s |= {f"unknown_{value}": timing.report_timeout_s + SHOWS_AFTER_S for value in unknown}
    if troubles.none_but((*IN_PLAIN_VIEW, "lost:", "silent:")):
        for part in scene.needed_reports:
            timeout_s = timing.slow_report_timeout_s if part in SLOW_REPORTS else timing.report_timeout_s
            waits_s[f"silent:{part}"] = waits_s[f"lost:{part}_report"] = timeout_s + SHOWS_AFTER_S / 2
    if troubles.any_of(("stall", "hiccup"), SHOWS_AFTER_S):
        return None
    return next((name for name, wait_s in waits_s.items() if troubles.lasted_s(name) >= wait_s), None)
