"""Ties the modules' and the watchdog's states, on which the other properties rest, to the kit's reports."""

from collections.abc import Iterator

from ..claims import Never, Property
from .words import ACTIVE, COMMANDED, MODULES, PEDALS, WATCHDOG_EVENT, differ


def _is_noticed(chart: str, state: str, report: str) -> Never:
    return Never(
        f"{chart} does not become {state} on its report.",
        given={
            chart: f"not {chart}.unused and {report}",
            "system": f"not ({chart}.{state} or {chart}.unused)",
        },
        after="True",
    )


def _is_not_imagined(chart: str, state: str, report: str) -> Iterator[Never]:
    """The system reads the state between the two passes, so neither pass may invent it."""
    text = f"{chart} is {state} with no report of it."
    yield Never(text, given={chart: f"not ({report})", "system": f"{chart}.{state}"}, after="True")
    yield Never(
        f"{chart} becomes {state} by obeying the system.",
        given={"system": f"not {chart}.{state}"},
        after=f"{chart}.{state}",
    )


def _must_be_noticed(chart: str) -> dict[str, str]:
    """By state, the reports that must lead to it. The driver comes first, then silence, then a fault."""
    if chart == "ulc":
        watched = "ulc.active and fresh and not (reports_override or system.engaging)"
        return {
            "silent": "not (fresh or ulc.sounding)",
            "timed_out": f"{watched} and reports_timeout",
            "preempted": f"{watched} and not reports_timeout and reports_preempted",
        }
    untouched = f"not ({chart}.sounding or (driver_input and not {chart}.enable))"
    watched = f"{chart}.enabled and fresh and not (reports_override or reports_fault)"
    reports = {
        "silent": f"{untouched} and not fresh",
        "faulted": f"{untouched} and fresh and reports_fault and ({chart}.clearing or not reports_override)",
        "timed_out": f"{watched} and reports_timeout",
        "dropped": f"{watched} and not (reports_timeout or reports_enabled)",
    }
    if chart == "steering":
        reports["astray"] = f"{watched} and not reports_timeout and reports_enabled and not_following"
    return reports


def _may_be_believed(chart: str) -> dict[str, str]:
    """By state, the reports that can justify it. A drop-out is remembered, since no later report shows it."""
    if chart == "ulc":
        return {
            "overridden": "fresh and reports_override",
            "silent": "not fresh",
            "timed_out": "ulc.timed_out or (ulc.active and reports_timeout and not system.engaging)",
            "preempted": "ulc.preempted or (ulc.active and reports_preempted and not system.engaging)",
        }
    resting_pedal = f"({chart}.disabled and {ACTIVE}) or {chart}.sounding" if chart in PEDALS else "False"
    return {
        "overridden": f"(fresh and reports_override and not {chart}.clearing)"
        f" or (driver_input and ({chart}.clearing or {resting_pedal}))",
        "silent": "not fresh",
        "faulted": "fresh and reports_fault",
        "timed_out": f"{chart}.timed_out or ({chart}.enabled and reports_timeout)",
        "dropped": f"{chart}.dropped or ({chart}.enabled and not reports_enabled)",
        "astray": "steering.astray or (steering.enabled and not_following)"
        if chart == "steering"
        else "False",
    }


PROPERTIES = (
    Property(
        "reports_are_noticed",
        ("REA-1", "REA-5"),
        "An override, a fault, a drop-out or a missing report changes its module's state in the same step.",
        (
            *(
                _is_noticed(chart, "overridden", f"fresh and reports_override and not {chart}.clearing")
                for chart in COMMANDED
            ),
            # While an old override is being cleared, or a pedal is disabled, the flag cannot show a new one.
            *(_is_noticed(module, "overridden", f"driver_input and {module}.clearing") for module in MODULES),
            *(
                _is_noticed(
                    pedal,
                    "overridden",
                    f"driver_input and ({pedal}.sounding or ({pedal}.disabled and {ACTIVE}))",
                )
                for pedal in PEDALS
            ),
            *(
                _is_noticed(chart, state, report)
                for chart in COMMANDED
                for state, report in _must_be_noticed(chart).items()
            ),
            *(
                Never(
                    f"The drop-out of {chart} is forgotten before the reset, or remembered after it.",
                    given={"system": f"{chart}.fell_out"},
                    after=differ(f"{chart}.fell_out", "latch.fault"),
                )
                for chart in COMMANDED
            ),
            Never(
                "A wheel that strayed is remembered after the reset.", "steering.astray and not latch.fault"
            ),
            *(
                Never(
                    f"The output {chart}.fell_out does not tell a drop-out.",
                    differ(
                        f"{chart}.fell_out",
                        f"{chart}.timed_out or {chart}.{'preempted' if chart == 'ulc' else 'dropped'}",
                    ),
                )
                for chart in COMMANDED
            ),
        ),
    ),
    Property(
        "nothing_is_imagined",
        ("REA-1", "REA-5"),
        "No module counts as overridden or faulty without a report that says so.",
        tuple(
            claim
            for chart in COMMANDED
            for state, report in _may_be_believed(chart).items()
            for claim in _is_not_imagined(chart, state, report)
        ),
    ),
    Property(
        "watchdog_is_followed",
        ("WDC-1", "WDC-2"),
        "The kit's watchdog events are seen at once. A counting policy counts while active and never stops.",
        (
            Never(
                "A watchdog event goes unseen.",
                given={"watchdog": "reports_event or reports_braking"},
                after=f"not {WATCHDOG_EVENT}",
            ),
            Never(
                "A watchdog event is imagined, or outlasts its report.",
                given={"watchdog": "not (reports_event or reports_braking or watchdog.braking)"},
                after=WATCHDOG_EVENT,
            ),
            Never(
                "The kit's own braking goes unseen.",
                given={"watchdog": "reports_braking"},
                after="not watchdog.braking",
            ),
            Never(
                "The kit's own braking is imagined.",
                given={"watchdog": "not reports_braking"},
                after="watchdog.braking",
            ),
            Never(
                "The outputs disagree with the watchdog's state.",
                f"{differ('watchdog.fired', WATCHDOG_EVENT)}"
                f" or {differ('system.watchdog_event', WATCHDOG_EVENT)}",
            ),
            Never("COUNT stops rising.", "watchdog.counting", after="not watchdog.counting"),
            Never(
                "COUNT disagrees with the policy.",
                "((watchdog.counting or watchdog.armed) and not counts)"
                f" or (counts and ({ACTIVE} or {WATCHDOG_EVENT}) and not watchdog.counting)",
            ),
            Never(
                "COUNT arms the kit before the first engagement.",
                "watchdog.counting and watchdog.unarmed",
            ),
            Never(
                "The kit is armed with no engagement.",
                "watchdog.unarmed",
                after="watchdog.armed and not system.engaging",
            ),
        ),
    ),
)
