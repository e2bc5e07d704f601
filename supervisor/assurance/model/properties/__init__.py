"""Lists the properties that are proved. Each `Never` describes a step, or a state, that must not exist."""

from . import engaging, gateway, handover, progress, reactions

CORE_PROPERTIES = (*engaging.PROPERTIES, *reactions.PROPERTIES, *handover.PROPERTIES, *progress.PROPERTIES)
GATEWAY_PROPERTIES = gateway.PROPERTIES
PROPERTIES = (*CORE_PROPERTIES, *GATEWAY_PROPERTIES)
