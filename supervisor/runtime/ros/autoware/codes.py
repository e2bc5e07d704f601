"""Lists the numbers that Autoware's messages use, as of autoware_msgs 1.12."""

from enum import IntEnum

from ....protocol import Gear, Side


class ControlMode(IntEnum):
    NO_COMMAND = 0
    AUTONOMOUS = 1
    AUTONOMOUS_STEER_ONLY = 2
    AUTONOMOUS_VELOCITY_ONLY = 3
    MANUAL = 4
    DISENGAGED = 5
    NOT_READY = 6


GEAR_REPORTS = {Gear.NEUTRAL: 1, Gear.DRIVE: 2, Gear.REVERSE: 20, Gear.PARK: 22, Gear.LOW: 23}
# The kit cannot choose among the numbered gears, such as DRIVE_2.
GEAR_COMMANDS = {
    1: Gear.NEUTRAL,
    **dict.fromkeys(range(2, 20), Gear.DRIVE),
    **dict.fromkeys((20, 21), Gear.REVERSE),
    22: Gear.PARK,
    **dict.fromkeys((23, 24), Gear.LOW),
}
TURN_REPORTS = {Side.NONE: 1, Side.HAZARD: 1, Side.LEFT: 2, Side.RIGHT: 3}
TURN_COMMANDS = {2: Side.LEFT, 3: Side.RIGHT}
HAZARD_REPORTS = {False: 1, True: 2}
