"""Audit logs: writing them, and what can be done with one afterwards."""

from .audited import AuditedSupervisor
from .errors import AuditError

__all__ = ["AuditError", "AuditedSupervisor"]
