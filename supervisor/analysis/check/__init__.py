"""Audits a recording that was made without the supervisor.

result = check_recording("drive.log.gz", load_policy("default"))
print(result.status, result.engagements, result.violations)
"""

from .fleets import check_fleet
from .recording import NamedKit, check_recording
from .results import CheckResult, Engagement, Event, summarise

__all__ = ["CheckResult", "Engagement", "Event", "NamedKit", "check_fleet", "check_recording", "summarise"]
