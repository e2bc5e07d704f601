"""The version frame, and the licence frame with its pages."""

import re
from typing import Any, ClassVar

from .dialect import Dialect
from .identity import Firmware
from .layout import Layout
from .packing import Values
from .signals import Number


class VersionLayout(Layout):
    def prepare(self) -> None:
        self._numbers = {name: Number(self.signals[name]) for name in Firmware._fields}

    def read_special(self, values: Values, dialect: Dialect) -> None:
        values["firmware"] = Firmware._make(values[name] for name in Firmware._fields)

    def write_special(self, values: Values, dialect: Dialect) -> None:
        for name, number in zip(Firmware._fields, values["firmware"], strict=True):
            values[name] = self._numbers[name].write(number)


class _LicenceLayout(Layout):
    """Some of the licence's pages. A frame with any other page decodes as None."""

    page_prefix: ClassVar[str]

    def prepare(self) -> None:
        names = self.signals["page"].choices
        assert names is not None
        self.pages = [page for page, name in names.items() if str(name).startswith(self.page_prefix)]
        self.signals_of = {
            page: [name for name, signal in self.signals.items() if signal.multiplexer_ids == [page]]
            for page in self.pages
        }

    def decode(self, data: bytes | bytearray, dialect: Dialect) -> Any:
        return super().decode(data, dialect) if data and data[0] in self.pages else None

    def read_bytes(self, values: Values) -> bytes:
        return bytes(values[name] for name in self.signals_of[values["page"]])

    def write_bytes(self, values: Values, page: int, content: bytes) -> None:
        names = self.signals_of[page]
        if len(content) > len(names):
            raise ValueError(f"this part of the licence holds {len(names)} characters, not {len(content)}")
        values.update(zip(names, content, strict=False), page=page)


class FeatureLayout(_LicenceLayout):
    page_prefix = "feature"

    def write_special(self, values: Values, dialect: Dialect) -> None:
        values["page"] = self.pages[0]


class MacLayout(_LicenceLayout):
    page_prefix = "mac"

    def read_special(self, values: Values, dialect: Dialect) -> None:
        values["address"] = self.read_bytes(values).hex(":").upper()

    def write_special(self, values: Values, dialect: Dialect) -> None:
        address = values["address"]
        if not re.fullmatch(r"[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}", address):
            raise ValueError(f"{address!r} is no MAC address: give six bytes, as in 02:00:00:AB:CD:EF")
        self.write_bytes(values, self.pages[0], bytes.fromhex(address.replace(":", "")))


class _TextLayout(_LicenceLayout):
    def read_special(self, values: Values, dialect: Dialect) -> None:
        values["part"] = self.pages.index(values["page"])
        # The text ends up in logs and terminals, so only printable ASCII gets through.
        values["text"] = re.sub(rb"[^ -~]", b"?", self.read_bytes(values).rstrip(b"\0")).decode("ascii")

    def write_special(self, values: Values, dialect: Dialect) -> None:
        if values["part"] not in range(len(self.pages)):
            raise ValueError(f"part must be from 0 to {len(self.pages) - 1}, not {values['part']}")
        self.write_bytes(values, self.pages[values["part"]], values["text"].encode("ascii"))


class BuildDateLayout(_TextLayout):
    page_prefix = "build_date"


class VinLayout(_TextLayout):
    page_prefix = "vin"
