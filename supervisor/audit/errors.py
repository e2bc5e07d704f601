"""The one exception of this package."""


class AuditError(Exception):
    """A log or a key that cannot be written or read at all. An altered log is a finding, not an error."""
