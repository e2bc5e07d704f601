"""Lists the properties that are proved. Each `Never` describes a step, or a state, that must not exist."""

from . import driver, engaging, faults, gateway, gears, handover, progress, reports, stops

CORE_PROPERTIES = tuple(
    each
    for part in (engaging, reports, driver, stops, faults, handover, gears, progress)
    for each in part.PROPERTIES
)
GATEWAY_PROPERTIES = gateway.PROPERTIES
PROPERTIES = (*CORE_PROPERTIES, *GATEWAY_PROPERTIES)
