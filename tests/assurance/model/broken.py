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
    "healthy_kit_engages": (SMALL, change("system.roll_back", when="True")),
    "reports_are_noticed": (SMALL, remove("actuator.drop_out")),
    "nothing_is_imagined": (SMALL, change("actuator.time_out", to="overridden")),
    "watchdog_is_followed": (SMALL, change("watchdog.trip", when="{} and not system.active")),
    "a_pedal_gives_the_driver_the_car": ("default", define("system.terms.on_a_pedal", "brake.overridden")),
    "override_releases_at_once": (SMALL, define("system.outputs.driver_override", "brake.overridden")),
    "brake_waits_for_a_foot": ("default", remove("system.hold_for_driver")),
    "stale_requests_do_not_engage": (SMALL, remove("takeover.repeat")),
    "requests_are_obeyed": (SMALL, change("system.disengage", when="{} and not engaging")),
    "forced_stop_is_kept": ("default", change("system.disengage", when="disengage_requested")),
    "stop_keeps_the_steering": ("default", define("system.outputs.brake_only", "{} or stopping")),
    "stop_becomes_a_hold": ("default", change("system.stop", to="holding")),
    "disobedient_car_is_stopped": (SMALL, define("system.terms.must_brake", "weak_brake")),
    "cabin_and_outside_braking_end_the_driving": ("default", define("system.terms.must_stop", "shutdown")),
    "lost_heartbeat_stops_the_car": (SMALL, define("system.terms.must_stop", "{} and not heartbeat_lost")),
    "emergency_stop_is_kept": ("default", change("braking.end", when="True")),
    "fault_releases_at_once": (SMALL, define("system.terms.wheel_not_following", "False")),
    "fault_left_only_by_reset": (SMALL, define("system.terms.may_reset", "not lasting_fault")),
    "hold_at_rest": ("default", remove("system.hold_on_fault")),
    "braking_outlasts_a_fault": ("default", remove("system.continue_braking_alone")),
    "no_silent_handover": (SMALL, change("system.release_on_fault", emits=["fault_found"])),
    "disengage_is_heard": (SMALL, remove("system.disengage_audibly")),
    "chime_is_real": (SMALL, change("chime.send_alert", when="system.handover")),
    "chime_timeout_is_bounded": (
        SMALL,
        change("actuator.chime_sounded", when="fresh and not reports_enabled"),
    ),
    "handover_ends": (SMALL, change("chime.no_way", when="True")),
    "shift_only_at_rest": (
        "default",
        define("shift.terms.safe_to_shift", "shifts and system.engaged and braked"),
    ),
    "no_throttle_during_a_shift": ("default", define("shift.outputs.under_way", "sending")),
    "shift_has_an_outcome": ("default", change("shift.time_out", to="confirmed")),
    "departure_waits": (SMALL, remove("departure.await_gear")),
    "turn_signal_follows_requests": (SMALL, change("turn_signal.cancel", to="off")),
    "gateway_engages_only_on_an_edge": (SMALL, change("gateway.refuse_held_enable", to="gathering")),
    "client_drives_or_is_shown_override": (SMALL, change("gateway.shut_out", to="waiting")),
    "gateway_serves_a_sound_client": (SMALL, change("gateway.release", to="abandoning")),
    "gateway_asks_only_with_cause": (SMALL, change("gateway.fall_back", when="True")),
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
