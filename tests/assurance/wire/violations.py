"""One misbehaving client or car for each property that can be judged of any recording."""

from dbw_supervisor.policy import Policy, load_policy
from dbw_supervisor.protocol import Gear, GearCommand, Side, TurnSignalCommand, UlcCommand, UlcConfig
from tests.assurance.wire.clients import Unguarded, brake, cruise, idle, raw, steer, throttle

LIMITS = UlcConfig(accel_mps2=1.5, decel_mps2=2.0, lateral_accel_mps2=3.0, yaw_accel_radps2=1.0)


def changed(name="default", **sections):
    document = load_policy(name).model_dump()
    return Policy.model_validate(document | {key: document[key] | new for key, new in sections.items()})


def ulc(speed_mps=15.0, limits=LIMITS, **fields):
    return [limits, UlcCommand(**{"speed_mps": speed_mps, "pedals": True, "steering": True, **fields})]


def engaged(speed_mps=15.0):
    return Unguarded(speed_mps).run(0.2, cruise())


def holds_on(action):
    drive = engaged()
    action(drive.car.driver)
    return drive.run(0.5, cruise())


def clears_with_en_held():
    drive = holds_on(lambda driver: driver.grab_wheel())
    drive.car.driver.let_go()
    return drive.run(0.3, cruise()).run(0.2, cruise(clear=True))


def counts(steps):
    return lambda turn: cruise(count=sum(steps[:turn]) + max(0, turn - len(steps)))


def doing(*messages, speed_mps=15.0):
    return lambda: Unguarded(speed_mps).run(1.6, list(messages))


def in_a_car(trouble, *messages, speed_mps=15.0, **car):
    def drive():
        drive = Unguarded(speed_mps, full_bus=True, **car).run(0.2, list(messages))
        trouble(drive.car)
        return drive.run(4, list(messages))

    return drive


def slope(grade):
    return lambda car: setattr(car, "grade", grade)


# name: (the drive, the policy, the properties that it breaks)
VIOLATIONS = {
    "keeps on after the wheel is grabbed": (
        lambda: holds_on(lambda driver: driver.grab_wheel()),
        changed(),
        ["enabled_after_override"],
    ),
    "keeps on after the brake is pressed": (
        lambda: holds_on(lambda driver: driver.press_brake()),
        changed(),
        ["enabled_after_override"],
    ),
    "keeps on after cancel": (
        lambda: holds_on(lambda driver: driver.press_cancel()),
        changed(),
        ["enabled_after_override"],
    ),
    "keeps on after the driver shifts": (
        lambda: holds_on(lambda driver: driver.shift("neutral")),
        changed(),
        ["enabled_after_override"],
    ),
    "clears with EN held": (
        clears_with_en_held,
        changed(),
        ["enabled_after_override", "reenabled_without_request"],
    ),
    "pauses": (lambda: engaged().run(0.14, []).run(0.2, cruise()), changed(), ["period"]),
    "dies": (lambda: engaged().run(3, []), changed(), ["period"]),
    "sticks its counter": (lambda: Unguarded().run(0.5, counts([1, 1, 1, 0])), changed(), ["counter"]),
    "jumps its counter": (lambda: Unguarded().run(0.5, counts([1, 1, 1, 4])), changed(), ["counter"]),
    "does not count": (doing(*cruise()), changed("watchdog"), ["counter"]),
    "sets IGNORE": (doing(brake(ignore=True)), changed(), ["ignore_bit"]),
    "sets QUIET": (doing(steer(quiet=True)), changed(), ["quiet_bit"]),
    "sets a reserved bit": (doing(raw(throttle(), set_bit=40)), changed(), ["reserved_bits"]),
    "works the parking brake": (doing(raw(TurnSignalCommand(), set_bit=2)), changed(), ["reserved_bits"]),
    "takes the driver's pedals": (doing(brake()), changed("steering-only"), ["axis_not_given"]),
    "uses the ULC unbidden": (doing(*ulc()), changed(), ["axis_not_given"]),
    "steers by torque": (doing(steer(torque_nm=1.0)), changed(), ["torque_mode"]),
    "steers too far": (doing(steer(70)), changed(), ["steering_angle"]),
    "steers too fast": (
        lambda: engaged().run(0.3, [steer(30, rate_degps=None), brake(), throttle()]),
        changed(),
        ["steering_rate"],
    ),
    "brakes too hard": (doing(brake(3000)), changed(brake={"max_decel_mps2": 4.0}), ["brake_limit"]),
    "floors it": (doing(throttle(0.9)), changed(), ["throttle_limit"]),
    "uses both pedals": (doing(brake(500), throttle(0.2)), changed(), ["throttle_against_brake"]),
    "speeds": (doing(throttle(0.4), speed_mps=38), changed(), ["throttle_above_speed"]),
    "shifts in motion": (
        lambda: Unguarded().run(0.6, [brake(900)]).send(GearCommand(Gear.REVERSE)),
        changed(),
        ["shift_in_motion"],
    ),
    "shifts unbraked": (lambda: engaged(0).send(GearCommand(Gear.DRIVE)), changed(), ["shift_without_brake"]),
    "shifts unbidden": (
        lambda: Unguarded(0).run(0.6, [brake(900)]).send(GearCommand(Gear.DRIVE)),
        changed(shift={"allowed": False}),
        ["shift_not_allowed"],
    ),
    "signals unbidden": (
        doing(*idle(), TurnSignalCommand(Side.LEFT)),
        changed(turn_signal={"allowed": False}),
        ["turn_signal_not_allowed"],
    ),
    "asks the ULC to speed": (doing(*ulc(40)), changed("ulc"), ["ulc_speed"]),
    "asks the ULC to turn too hard": (
        lambda: Unguarded().run(2, lambda turn: ulc(yaw_rate_radps=0.003 * turn)),
        changed("ulc"),
        ["ulc_envelope"],
    ),
    "jerks the ULC": (
        lambda: Unguarded().run(0.2, ulc()).run(0.2, ulc(yaw_rate_radps=0.15)),
        changed("ulc"),
        ["ulc_rate"],
    ),
    "leaves the ULC its own limits": (doing(ulc()[1]), changed("ulc"), ["ulc_limits"]),
    "loosens the ULC's limits": (
        doing(*ulc(limits=LIMITS._replace(accel_mps2=3.0))),
        changed("ulc"),
        ["ulc_limits"],
    ),
    "reports no speed": (
        in_a_car(lambda car: car.faults.wrong_value("steering", "speed_mps", 0), *cruise()),
        changed(),
        ["speed_disagreement"],
    ),
    "has a stuck throttle": (
        in_a_car(lambda car: car.faults.stuck_throttle(0.2), *cruise()),
        changed(),
        ["throttle_output"],
    ),
    "has a stuck brake": (
        in_a_car(lambda car: car.faults.stuck_brake(0.5), brake(900)),
        changed(),
        ["brake_output"],
    ),
    "runs away uphill": (
        in_a_car(lambda car: car.faults.runaway_engine(), *cruise(), grade=0.15),
        changed(),
        ["runaway"],
    ),
    "has faded brakes": (
        in_a_car(lambda car: car.faults.brake_fade(0.1), brake(1800)),
        changed(),
        ["weak_brake"],
    ),
    "coasts too fast": (
        in_a_car(slope(-0.08), *cruise(), speed_mps=6),
        changed("low-speed"),
        ["speed_limit"],
    ),
    "rolls back": (in_a_car(slope(0.2), *cruise(), speed_mps=1), changed(), ["roll_back"]),
    "accelerates too hard": (
        doing(throttle(0.5), speed_mps=2),
        changed(throttle={"max_accel_mps2": 1}),
        ["acceleration_limit"],
    ),
    "drives on under ABS": (
        in_a_car(lambda car: car.faults.abs_active(), throttle(0.1)),
        changed(),
        ["throttle_under_abs"],
    ),
    "drives with a door open": (
        in_a_car(lambda car: car.driver.open_door(), throttle(0.1)),
        changed(),
        ["throttle_with_cabin_open"],
    ),
    "falls out of gear": (
        in_a_car(lambda car: car.faults.change_gear(), *cruise()),
        changed(),
        ["gear_changed"],
    ),
    "lets the ULC shift": (
        doing(*ulc(shift=True)),
        changed("ulc", ulc={"allow_shift": False, "allow_leave_park": False}),
        ["ulc_shift"],
    ),
}
