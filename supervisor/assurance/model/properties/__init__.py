"""What is proved. Each `Never` describes a step, or a state, that must not exist."""

from . import engaging, handover, progress, reactions

PROPERTIES = (*engaging.PROPERTIES, *reactions.PROPERTIES, *handover.PROPERTIES, *progress.PROPERTIES)
