"""Reads users' YAML files, with errors that name the file, the line, the key and a remedy."""

from .document import Document, read_document
from .errors import DocumentError, Keys
from .wording import did_you_mean

__all__ = ["Document", "DocumentError", "Keys", "did_you_mean", "read_document"]
