"""Writes a calibration as a policy file that extends the user's own, with each value's grounds beside it."""

import json
import textwrap
from collections.abc import Iterator

from ...terminal import printable
from ..report.wording import distance, duration
from .calibration import Calibration
from .results import Estimate

_WIDTH = 100
_NAMED_SOURCES = 3


def policy_text(calibration: Calibration, extends: str) -> str:
    """`extends` is a shipped policy's name, or a path that is absolute or relative to where this will be."""
    lines = [*_comment(f"Calibrated from {summary(calibration)}. Each uncertainty is about 95 %.")]
    for warning in calibration.warnings:
        lines += _comment(f"Warning: {warning}.")
    # JSON's quoting keeps any path a string.
    reference = extends if extends.replace("-", "").isalpha() and extends.isascii() else json.dumps(extends)
    lines += ["", f"format_version: {calibration.base.format_version}", f"extends: {reference}"]
    opened: list[str] = []
    for estimate in calibration.estimates:
        if estimate.value is not None:
            *sections, name = calibration.keys(estimate.quantity)
            if sections != opened:
                lines += ["", *(f"{'  ' * depth}{section}:" for depth, section in enumerate(sections))]
            opened, indent = sections, "  " * len(sections)
            lines += _comment(grounds(estimate, calibration), indent)
            lines.append(f"{indent}{name}: {estimate.value:.{estimate.quantity.decimals}f}")
    for estimate in calibration.estimates:
        if estimate.value is None:
            key = ".".join(calibration.keys(estimate.quantity))
            lines += ["", *_comment(f"Left out: {key}. {estimate.remark}")]
    return "\n".join(lines) + "\n"


def summary(calibration: Calibration) -> str:
    sources = calibration.sources
    named = ", ".join(sources) if len(sources) <= _NAMED_SOURCES else f"{len(sources)} files"
    return f"{named}: {duration(calibration.moving_s)} and {distance(calibration.distance_m)} on the move"


def grounds(estimate: Estimate, calibration: Calibration) -> str:
    quantity, before = estimate.quantity, calibration.before(estimate.quantity)
    was = "" if before is None else f" It was {before:g}."
    return (estimate.remark or f"Measured {estimate}, and rounded {quantity.caution} for caution.") + was


def _comment(text: str, indent: str = "") -> Iterator[str]:
    """A file's name may hold a line break, and must not end the comment."""
    for line in textwrap.wrap(printable(text), _WIDTH - len(indent), break_on_hyphens=False):
        yield f"{indent}# {line}"
