"""Conversions between one signal's raw integer and its value, prepared once from the DBC."""

from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cantools.database.can import Signal

# Far below one step and far above float error: 0.3 / 0.025 must be 12 steps, not 11.
_STEP_TOLERANCE = 1e-9


def round_down(steps: float) -> int:
    return floor(steps + _STEP_TOLERANCE)


class Number:
    """A scaled signal. A raw value in its value table stands for no number, and reads as None."""

    def __init__(
        self, signal: "Signal", scale: float | None = None, rounding: Callable[[float], int] = round
    ) -> None:
        assert signal.minimum is not None and signal.maximum is not None
        self._name = signal.name
        self._rounding = rounding
        self._no_number = tuple(signal.choices or ())
        self._lowest = round((signal.minimum - signal.offset) / signal.scale)
        self._highest = round((signal.maximum - signal.offset) / signal.scale)
        # As a ratio of integers, three steps of 0.1 read as 0.3 and not as 0.30000000000000004.
        step = Fraction(scale or signal.scale).limit_denominator(10**8)
        self._numerator, self._denominator = step.as_integer_ratio()
        self._offset = round(signal.offset * self._denominator)

    def read(self, raw: int) -> float | None:
        if raw in self._no_number:
            return None
        return (raw * self._numerator + self._offset) / self._denominator

    def write(self, value: float | None) -> int:
        """The raw value, saturated to the signal's range, which leaves out the codes for no number."""
        if value is None:
            if not self._no_number:
                raise ValueError(f"{self._name} needs a number, not None")
            return self._no_number[0]
        steps = (value * self._denominator - self._offset) / self._numerator
        if self._lowest < steps < self._highest:
            return self._rounding(steps)
        if steps <= self._lowest:
            return self._lowest
        if steps >= self._highest:
            return self._highest
        raise ValueError(f"{self._name} is NaN")


class Code:
    """An enumerated signal. A raw value without a member of that name reads as None."""

    def __init__(self, signal: "Signal", kind: type[str], in_command: bool, *, optional: bool) -> None:
        members = {member.value: member for member in getattr(kind, "__members__", {}).values()}
        names = {raw: str(name) for raw, name in (signal.choices or {}).items()}
        members = members or {name: name for name in names.values() if name != "unknown"}
        values = [members.get(names.get(raw)) for raw in range(2**signal.length)]
        self._name = signal.name
        self._raws = {value: raw for raw, value in enumerate(values)}
        if in_command or values[0] is None:
            self._raws[None] = 0  # A module is never sent an undefined code.
        if optional:
            self._raws.setdefault(None, 0)  # Every code may have a name.
        self.read: Callable[[int], str | None] = values.__getitem__

    def write(self, value: str | None) -> int:
        try:
            return self._raws[value]
        except KeyError:
            raise ValueError(f"{self._name} cannot be {value}") from None


def other_scale(signal: "Signal", attribute: str) -> Number:
    """The signal as another mode scales it. The DBC gives that scale in an attribute."""
    assert signal.dbc is not None
    return Number(signal, float(signal.dbc.attributes[attribute].value))
