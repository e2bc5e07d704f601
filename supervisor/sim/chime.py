"""The parking-aid chime, with which the kit warns the driver."""

from .timing import expired

CHIME_S = 1.0

# Modules that drop out together are heard as one chime.
SAME_CHIME_S = 0.05


class Chime:
    def __init__(self) -> None:
        self.starts: list[float] = []
        self.causes: list[str] = []

    def sound(self, now: float, cause: str) -> None:
        if not self.starts or expired(self.starts[-1], now, SAME_CHIME_S):
            self.starts.append(now)
            self.causes.append(cause)

    def sounding(self, now: float) -> bool:
        return bool(self.starts) and not expired(self.starts[-1], now, CHIME_S)
