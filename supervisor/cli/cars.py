"""The `--car` option: the simulator's presets by name."""

from enum import Enum
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from ..sim import CarConfig


class Car(str, Enum):
    MKZ = "mkz"
    FUSION = "fusion"
    MONDEO = "mondeo"
    AVIATOR = "aviator"
    F150 = "f150"
    TRANSIT_CONNECT = "transit-connect"

    def config(self, **overrides: Any) -> "CarConfig":
        from ..sim import CarConfig

        config: CarConfig = getattr(CarConfig, self.name.lower())(**overrides)
        return config


CarOption = Annotated[Car, typer.Option(help="The car to simulate.")]
