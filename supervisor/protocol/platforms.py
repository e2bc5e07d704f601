"""Names the cars of each platform, and says which platforms are supported."""

from .codes import Platform

SUPPORTED_PLATFORMS = (Platform.FORD_CD4, Platform.FORD_P5, Platform.FORD_C1, Platform.FORD_U6)

_CARS = {
    Platform.FORD_CD4: "Lincoln MKZ, Ford Fusion or Mondeo",
    Platform.FORD_P5: "Ford F-150 of 2015-20",
    Platform.FORD_C1: "Ford Transit Connect",
    Platform.FORD_T6: "Ford Ranger",
    Platform.FORD_U6: "Lincoln Aviator",
    Platform.FORD_CD5: "Ford Edge or Lincoln Nautilus",
    Platform.FORD_GE1: "Ford Mustang Mach-E",
    Platform.FORD_P702: "Ford F-150 from 2021",
    Platform.FORD_V3: "Ford E-Transit",
    Platform.FCA_PACIFICA: "Chrysler Pacifica",
    Platform.FCA_GRAND_CHEROKEE: "Jeep Grand Cherokee",
    Platform.POLARIS_GEM: "Polaris GEM",
    Platform.POLARIS_RZR: "Polaris RZR",
    Platform.POLARIS_RANGER: "Polaris Ranger",
}


def describe_platform(platform: Platform) -> str:
    return f"{platform.name} ({_CARS[platform]})"
