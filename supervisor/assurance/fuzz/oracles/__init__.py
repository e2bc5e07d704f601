"""The checks that run beside every scenario. Each raises a `Finding`.

They know what was done to the car (`troubles`), what the client asked (`client_log`) and what the simulated
car then did. They read no report and keep no belief of their own, so they are no second supervisor.
"""

from .checked_supervisor import CheckedSupervisor
from .scene import Scene

__all__ = ["CheckedSupervisor", "Scene"]
