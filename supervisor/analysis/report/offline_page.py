"""Puts a page's body, data and script into one HTML file that holds plotly and fetches nothing."""

import json
from importlib.resources import files
from pathlib import Path
from string import Template

from ...extras import require
from .output import replacing


def write_page(path: Path, package: str, data: object, *, kind: str, **markup: str) -> None:
    """From the `page.html` and `page.js` of `package`. `markup` is escaped already, and has a `title`."""
    page = Template(_asset(__package__, "offline_page.html")).substitute(
        title=f"{markup['title']} · {kind}",
        css=_asset(__package__, "offline_page.css"),
        body=Template(_asset(package, "page.html")).substitute(markup),
        # With no "<" left, nothing in the data can end its script element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        plotly=require("plotly.offline", extra="report").get_plotlyjs(),
        script=_asset(package, "page.js"),
    )
    with replacing(path) as file:
        file.write(page)


def _asset(package: str, name: str) -> str:
    return (files(package) / name).read_text(encoding="utf-8")
