"""The general case: each field of a typed message is the DBC signal of the same name.

cantools packs and unpacks raw integers. The field's type picks the conversion: a flag, a code or a number.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, get_args

from .dbc import database
from .dialect import Dialect
from .ids import COMMAND_IDS, Id
from .signals import Code, Number

if TYPE_CHECKING:
    from cantools.database.can import Signal

Values = dict[str, Any]


class Layout:
    """Decodes and encodes one type of message. A subclass converts the fields that follow no rule."""

    special: ClassVar[tuple[str, ...]] = ()
    """Fields that have a signal of their name, but are left to `read_special` and `write_special`."""
    rounding: Callable[[float], int] = round

    def __init__(self, frame_id: Id, message_type: Any) -> None:
        self._type = message_type
        self._fields: tuple[str, ...] = message_type._fields
        self._frame = database().get_message_by_frame_id(frame_id)
        self._length = self._frame.length
        assert self._frame.dbc is not None
        shortest = self._frame.dbc.attributes.get("ShortestLength")
        self._shortest = int(shortest.value) if shortest else self._length
        self.signals = {signal.name: signal for signal in self._frame.signals}
        self._zeros = dict.fromkeys(self.signals, 0)
        self._absent = dict.fromkeys(self.signals)
        self._optional = [
            s.name for s in self._frame.signals if s.start + s.length > 8 * self._shortest and not s.choices
        ]
        self._readers: list[tuple[str, Callable[[int], Any]]] = []
        self._writers: list[tuple[str, Callable[[Any], int]]] = []
        for name, hint in message_type.__annotations__.items():
            if name in self.signals and name not in self.special:
                self._add_field(self.signals[name], (get_args(hint) or (hint,))[0], frame_id in COMMAND_IDS)
        self.prepare()

    def _add_field(self, signal: "Signal", kind: type, in_command: bool) -> None:
        read: Callable[[int], Any]
        write: Callable[[Any], int]
        if kind is bool:
            read = write = bool
        elif issubclass(kind, str):
            code = Code(signal, kind, in_command)
            read, write = code.read, code.write
        else:
            number = Number(signal, rounding=self.rounding)
            read, write = (int if kind is int else number.read), number.write
        self._readers.append((signal.name, read))
        self._writers.append((signal.name, write))

    def decode(self, data: bytes, dialect: Dialect) -> Any:
        if len(data) < self._shortest:
            return None
        # No choices and no scaling; short and long frames are allowed.
        values: Values = self._frame.decode_simple(data, False, False, True, True)
        if len(data) >= self._length:
            for name, read in self._readers:
                values[name] = read(values[name])
        else:
            present = {name: read(values[name]) for name, read in self._readers if name in values}
            values = self._absent | values | present
        self.read_special(values, dialect)
        return tuple.__new__(self._type, map(values.__getitem__, self._fields))

    def encode(self, message: tuple[Any, ...], dialect: Dialect) -> bytes:
        values: Values = self._zeros.copy()  # So a signal without a field is always sent as 0.
        values.update(zip(self._fields, message))  # noqa: B905  (the same length by construction)
        for name in self._optional:
            if values[name] is None:  # It came from a short frame.
                values[name] = 0
        self.write_special(values, dialect)
        for name, write in self._writers:
            values[name] = write(values[name])
        return self._frame.encode(values, scaling=False, strict=False)

    def prepare(self) -> None:
        """Build the conversions of the special fields."""

    def read_special(self, values: Values, dialect: Dialect) -> None:
        """Fill in the special fields. The ordinary ones are converted already."""

    def write_special(self, values: Values, dialect: Dialect) -> None:
        """Fill in the raw values of the special signals. The ordinary fields are converted afterwards."""
