"""The general case: each field of a typed message is the DBC signal of the same name.

The field's type picks the conversion from the raw integer: a flag, a code or a number.
"""

from collections.abc import Callable
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, get_args

from .dbc import database
from .dialect import Dialect
from .ids import COMMAND_IDS, Id
from .packing import Packing, PagedPacking, Values
from .signals import Code, Number

if TYPE_CHECKING:
    from cantools.database.can import Signal


class Layout:
    """Decodes and encodes one type of message. A subclass converts the fields that follow no rule."""

    special: ClassVar[tuple[str, ...]] = ()
    """Fields that have a signal of their name, but are left to `read_special` and `write_special`."""
    rounding: Callable[[float], int] = round

    def __init__(self, frame_id: Id, message_type: Any) -> None:
        frame = database().get_message_by_frame_id(frame_id)
        assert frame.dbc is not None
        shortest = frame.dbc.attributes.get("ShortestLength")
        self._shortest = int(shortest.value) if shortest else frame.length
        self._length = frame.length
        self._type = message_type
        self._fields: tuple[str, ...] = message_type._fields
        self._in_field_order = _getter(self._fields)
        self.signals = {signal.name: signal for signal in frame.signals}
        self._zeros = dict.fromkeys(self.signals, 0)
        self._optional = [
            s.name for s in frame.signals if s.start + s.length > 8 * self._shortest and not s.choices
        ]
        self._flags: list[str] = []
        self._readers: list[tuple[str, Callable[[int], Any]]] = []
        self._writers: list[tuple[str, Callable[[Any], int]]] = []
        for name, hint in message_type.__annotations__.items():
            if name in self.signals and name not in self.special:
                self._add_field(self.signals[name], get_args(hint) or (hint,), frame_id in COMMAND_IDS)
        self._packing = (PagedPacking if frame.is_multiplexed() else Packing)(
            frame.signals, frame.length, self._flags
        )
        self.prepare()

    def _add_field(self, signal: "Signal", kinds: tuple[type, ...], in_command: bool) -> None:
        kind = kinds[0]
        if kind is bool:
            self._flags.append(signal.name)
            return
        if issubclass(kind, str):
            conversion: Code | Number = Code(signal, kind, in_command, optional=type(None) in kinds)
        else:
            conversion = Number(signal, rounding=self.rounding)
        self._writers.append((signal.name, conversion.write))
        if kind is not int:
            self._readers.append((signal.name, conversion.read))

    def decode(self, data: bytes | bytearray, dialect: Dialect) -> Any:
        if len(data) < self._shortest:
            return None
        values = self._packing.unpack(data)
        for name, read in self._readers:
            if (raw := values[name]) is not None:
                values[name] = read(raw)
        self.read_special(values, dialect)
        return tuple.__new__(self._type, self._in_field_order(values))

    def encode(self, message: tuple[Any, ...], dialect: Dialect) -> bytes:
        values: Values = self._zeros.copy()  # So a signal without a field is always sent as 0.
        values.update(zip(self._fields, message))  # noqa: B905  (the same length by construction)
        for name in self._optional:
            if values[name] is None:  # It came from a short frame.
                values[name] = 0
        self.write_special(values, dialect)
        for name, write in self._writers:
            values[name] = write(values[name])
        return self._packing.pack(values)

    def prepare(self) -> None:
        """Build the conversions of the special fields."""

    def read_special(self, values: Values, dialect: Dialect) -> None:
        """Fill in the special fields. The ordinary ones are converted already."""

    def write_special(self, values: Values, dialect: Dialect) -> None:
        """Fill in the raw values of the special signals. The ordinary fields are converted afterwards."""


class Excerpt(Layout):
    """Decodes only the fields of `message_type`, which are some of those of an ordinary message."""

    def prepare(self) -> None:
        self._packing = Packing([self.signals[name] for name in self._fields], self._length, self._flags)


def _getter(names: tuple[str, ...]) -> Callable[[Values], tuple[Any, ...]]:
    """`itemgetter` gives a tuple only for several names."""
    return itemgetter(*names) if len(names) > 1 else lambda values: (values[names[0]],)
