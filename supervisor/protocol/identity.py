"""Which kit this is: version frames and the pages of the licence. Only later firmware names a `sender`."""

import re
from typing import NamedTuple

from .codes import Module, Platform


class Firmware(NamedTuple):
    """A version number. Numbers of different platforms cannot be compared."""

    major: int = 0
    minor: int = 0
    build: int = 0

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}.{self.build}"

    @classmethod
    def parse(cls, text: str) -> "Firmware":
        match = re.fullmatch(r"([0-9]{1,5})\.([0-9]{1,5})\.([0-9]{1,5})", text)
        if match is None or any(int(number) > 0xFFFF for number in match.groups()):
            raise ValueError(f"{text!r} is no firmware version: give three numbers up to 65535, as in 2.3.0")
        return cls(*map(int, match.groups()))


class Version(NamedTuple):
    module: Module | None = None
    platform: Platform | None = None
    firmware: Firmware = Firmware()


class LicenceFeature(NamedTuple):
    """The base feature, without which the kit does not drive. `enabled` counts only once `ready`."""

    sender: Module | None = None
    ready: bool = False
    trial: bool = False
    expired: bool = False
    enabled: bool = False
    feature_trial: bool = False
    trials_used: int = 0
    trials_left: int = 0


class LicenceMac(NamedTuple):
    sender: Module | None = None
    ready: bool = False
    trial: bool = False
    expired: bool = False
    address: str = "00:00:00:00:00:00"


class LicenceBuildDate(NamedTuple):
    """Part 0 has six characters of the firmware's build date, and part 1 the other four."""

    sender: Module | None = None
    ready: bool = False
    trial: bool = False
    expired: bool = False
    part: int = 0
    text: str = ""


class LicenceVin(NamedTuple):
    """Parts 0 and 1 have six characters of the VIN each, and part 2 the last five."""

    sender: Module | None = None
    ready: bool = False
    trial: bool = False
    expired: bool = False
    part: int = 0
    text: str = ""
