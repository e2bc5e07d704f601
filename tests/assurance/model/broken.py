"""For each property, a mistake that it must catch, and the smallest policy that shows it."""

from tests.charts.editing import add, change, define, remove

SMALL = "steering-only"

UNSAFE = {
    "enabled_only_while_active": (SMALL, remove("actuator.release")),
    "only_the_policys_axes": (SMALL, define("ulc.outputs.steer", "steering.enable")),
    "engage_only_on_request": (SMALL, add("system", ["overridden"], "engaging", "not driver_override")),
    "blockers_block": (SMALL, define("system.terms.may_engage", "engage_requested and not fault")),
    "clear_only_while_engaging": (SMALL, change("actuator.roll_back", **{"from": ["enabling"]})),
    "enable_never_toggles": (SMALL, add("actuator", ["enabling"], "disabled", "reports_timeout")),
    "all_confirm_or_roll_back": (SMALL, remove("system.roll_back")),
    "shift_only_at_rest": (
        "default",
        define("shift.terms.safe_to_shift", "shifts and system.engaged and braked"),
    ),
    "override_releases_at_once": (SMALL, define("system.outputs.driver_override", "brake.overridden")),
    "requests_are_obeyed": (SMALL, change("system.disengage", when="{} and not engaging")),
    "fault_releases_at_once": (SMALL, define("system.terms.wheel_not_following", "False")),
    "fault_left_only_by_reset": (SMALL, define("system.terms.may_reset", "not lasting_fault")),
    "forced_stop_is_kept": ("default", change("system.disengage", when="disengage_requested")),
    "hold_at_rest": ("default", remove("system.hold_on_fault")),
    "watchdog_is_followed": (SMALL, change("watchdog.trip", when="{} and not system.active")),
    "no_silent_handover": (SMALL, change("system.release_on_fault", emits=["fault_found"])),
    "chime_is_real": (SMALL, change("chime.send_alert", when="system.handover")),
    "chime_timeout_is_bounded": (
        SMALL,
        change("actuator.chime_sounded", when="fresh and not reports_enabled"),
    ),
    "gateway_engages_only_on_an_edge": (SMALL, change("gateway.refuse_held_enable", to="gathering")),
    "client_drives_or_is_shown_override": (SMALL, change("gateway.shut_out", to="waiting")),
    "gateway_releases_only_asked_or_heard": (SMALL, change("gateway.abandon", to="releasing")),
}

STUCK = {
    "no_deadlock": (
        SMALL,
        remove("turn_signal.cancelled"),
        change("turn_signal.request", when="side_requested"),
    ),
    "standby_stays_reachable": (SMALL, remove("system.reset")),
    "steps_settle": (SMALL, change("actuator.recover", when="fresh")),
    "gateway_never_sticks": (SMALL, remove("gateway.clear"), remove("gateway.drop_out")),
    "nothing_is_dead": (SMALL, add("latch", ["clear"], "fault", "system.engaged and steering.silent")),
}
