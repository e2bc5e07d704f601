"""States what a fault takes away, what it leaves, and how it ends."""

from ..claims import Never, Property
from .words import (
    ACTIVE,
    BRAKE_WORKS,
    BRAKING,
    CAN_STEER,
    DRIVING,
    FAULT,
    KIT_IS_DEAF,
    LAPSE,
    LASTING_FAULT,
    LATCHED,
    MORE_THAN_THE_BRAKE,
    MUTED,
    NEEDS_A_FULL_STOP,
    NOBODY_LETS_GO,
    RELEASING_CAUSE,
    STEERS,
    differ,
)

# The charts remember a module that dropped out until the reset, in whose step it is no new fault.
_RESET = f"(latch.fault and reset_requested and not ({LASTING_FAULT} or {LAPSE}))"
_RELEASE_IS_DUE = f"({RELEASING_CAUSE} and {NOBODY_LETS_GO} and not {_RESET})"
_BRAKING_GOES_ON = f"({_RELEASE_IS_DUE} and is_braking and {BRAKE_WORKS} and not at_rest)"

PROPERTIES = (
    Property(
        "fault_releases_at_once",
        ("REA-5", "REA-9"),
        "In one step a fault ends the driving. If its reaction is release, it starts no braking.",
        (
            Never("The client drives on after a fault.", given={"system": FAULT}, after=DRIVING),
            Never(
                "The system stays active although the kit is deaf.",
                given={"system": KIT_IS_DEAF},
                after=ACTIVE,
            ),
            Never(
                "A fault whose reaction is release starts braking a moving car.",
                DRIVING,
                {"system": f"{RELEASING_CAUSE} and not (at_rest or is_braking or {NEEDS_A_FULL_STOP})"},
                ACTIVE,
            ),
            Never(
                "A fault whose reaction is release leaves more than the brake,"
                " and the wheel cannot be trusted.",
                given={
                    "system": f"{_RELEASE_IS_DUE} and not {CAN_STEER}"
                    f" and not ({DRIVING} and {NEEDS_A_FULL_STOP})"
                },
                after=f"{MORE_THAN_THE_BRAKE} and not (system.holding and authority.all_enabled)",
            ),
        ),
        exceptions=(
            Never(
                "At rest, a fault elsewhere leaves the brake on.",
                "system.engaged",
                {"system": RELEASING_CAUSE},
                "system.holding",
            ),
            Never(
                "Braking that is under way goes on through a fault elsewhere.",
                "system.engaged",
                {"system": f"{RELEASING_CAUSE} and not {NEEDS_A_FULL_STOP}"},
                "system.stopping",
            ),
        ),
    ),
    Property(
        "fault_left_only_by_reset",
        ("REA-6",),
        "A fault is latched, and is left only by a reset once its cause is gone.",
        (
            Never(
                "A fault is not latched.",
                ACTIVE,
                {"system": f"({FAULT} or {RELEASING_CAUSE}) and {NOBODY_LETS_GO} and not reset_requested"},
                "not latch.fault",
            ),
            Never(
                "A failure of the bus or of the supervisor is not latched.",
                f"not {ACTIVE}",
                {"system": "(internal_error or bus_failure) and not disengage_requested"},
                "not latch.fault",
            ),
            Never(
                "A fault is left without a reset, or while its cause or its chime lasts.",
                "latch.fault",
                {"system": f"not reset_requested or blocked or {LASTING_FAULT} or {LAPSE} or {MUTED}"},
                "not latch.fault",
            ),
            Never(
                "A reset leaves something latched, or takes the car.",
                "system.faulted",
                after="not system.faulted and not (system.standby and latch.clear)",
            ),
            Never(
                "The mode disagrees with the latch.",
                f"(system.faulted and not latch.fault) or (latch.fault and not (system.faulted or {BRAKING}))"
                f" or (latch.stop and not {BRAKING}) or {differ('latch.latched', LATCHED)}",
            ),
            Never(
                "A fault is latched, and there is none.",
                "not latch.fault",
                {"system": f"not ({FAULT} or {RELEASING_CAUSE} or ({LAPSE} and not {BRAKE_WORKS}))"},
                "latch.fault",
            ),
        ),
    ),
    Property(
        "hold_at_rest",
        ("REA-7", "REA-3"),
        "A stop keeps the brake enabled. A fault elsewhere leaves a healthy brake, alone, on a car at rest.",
        (
            Never(
                "A fault takes a healthy brake off a car at rest.",
                ACTIVE,
                {
                    "system": f"(at_rest or system.holding) and ({FAULT} or {RELEASING_CAUSE})"
                    f" and {BRAKE_WORKS} and {NOBODY_LETS_GO}"
                },
                "not system.holding",
            ),
            Never(
                "The system stops or holds without the brake.",
                f"{BRAKING} and not (brake.enable and not brake.mute and (pedals_direct or ulc.pedals))",
            ),
            Never(
                "The system stops or holds with a brake that does not work.",
                given={"system": f"not {BRAKE_WORKS}"},
                after=BRAKING,
            ),
            Never(
                "More than the brake is enabled in the hold after a fault.",
                f"system.holding and latch.fault and not authority.all_enabled and {MORE_THAN_THE_BRAKE}",
            ),
            Never(
                "Every module stays enabled in that hold, with no runaway that the watchdog would free.",
                "not authority.all_enabled",
                {
                    "authority": "not (runaway and counts and trips_on_disable"
                    f" and {BRAKING} and authority.full)"
                },
                "authority.all_enabled",
            ),
        ),
    ),
    Property(
        "braking_outlasts_a_fault",
        ("REA-7",),
        "A fault elsewhere ends no braking that is under way,"
        " adds none to it, and spares a wheel that works.",
        (
            Never(
                "A fault takes a healthy brake off a braking car.",
                DRIVING,
                {"system": _BRAKING_GOES_ON},
                "not system.stopping",
            ),
            Never(
                "A fault ends a stop although the brake works.",
                BRAKING,
                {"system": f"{BRAKE_WORKS} and {NOBODY_LETS_GO}"},
                f"not {ACTIVE}",
            ),
            Never(
                "A fault whose reaction is release brakes harder than the client did.",
                DRIVING,
                {"system": f"{_BRAKING_GOES_ON} and not {NEEDS_A_FULL_STOP}"},
                "braking.ordinary",
            ),
            Never(
                "The client's braking becomes a full stop with no reason.",
                "braking.continued",
                {"system": f"not {NEEDS_A_FULL_STOP}"},
                "system.stopping and braking.ordinary",
            ),
            Never(
                "A stop makes do with the client's braking.",
                "not braking.continued",
                {"system": f"not ({DRIVING} and {_BRAKING_GOES_ON}) or {NEEDS_A_FULL_STOP}"},
                "braking.continued",
            ),
            Never(
                "The client's braking counts as going on outside a stop.",
                "braking.continued and not system.stopping",
            ),
            Never(
                "A fault takes away a wheel that does not depend on it.",
                DRIVING,
                {"system": f"{_BRAKING_GOES_ON} and {CAN_STEER}"},
                "not steering.enable",
            ),
            # Once the throttle has chimed, the wheel is given up so that it can sound the next chime.
            Never(
                "A fault during a stop takes away a wheel that does not depend on it.",
                f"system.stopping and {STEERS}",
                {"system": f"{CAN_STEER} and {NOBODY_LETS_GO} and (latch.fault or throttle.enabled)"},
                "system.stopping and not steering.enable",
            ),
            Never(
                "A stop keeps the wheel, which alone can sound the chime for a throttle without reports.",
                f"({DRIVING} or system.stopping) and authority.full and not latch.fault",
                {"system": f"pedals_direct and throttle.silent and {NOBODY_LETS_GO}"},
                "system.stopping and steering.enable",
            ),
            Never(
                "The ULC falls silent and takes the steering from a stop, and the driver is not told.",
                "system.stopping and ulc.steer",
                {"system": f"ulc.silent and {NOBODY_LETS_GO}"},
                "system.stopping and chime.quiet",
            ),
        ),
        needs_format_2=True,
    ),
)
