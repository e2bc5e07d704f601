"""Chart files to a `Composition`."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..documents import DocumentError, read_document
from .composition import FILES, Composition
from .linking import LinkError, link
from .schema import ChartSpec


class ChartError(ValueError):
    """Statecharts that cannot be run. The message names the file, the line and the cause."""


def load_charts(directory: Path | None = None) -> Composition:
    """The shipped charts, or a folder's. A folder need hold only the files that it changes."""
    if directory is None:
        return _shipped()
    # Any spelling of YAML counts, or a misnamed file would quietly give way to the shipped chart.
    own = {path.name: path for path in directory.glob("*") if path.suffix.lower() in (".yaml", ".yml")}
    if not own or not own.keys() <= {f"{name}.yaml" for name in FILES}:
        raise ChartError(
            f"{directory}: expected a folder with some of {', '.join(FILES)} as .yaml, and no others"
        )
    return _load({name: own.get(f"{name}.yaml", _shipped_path(name)) for name in FILES})


def compose(documents: Mapping[str, Any]) -> Composition:
    """The inverse of `Composition.documents`. Those of release 0.1.0 lack the newer files, and get ours."""
    documents = {**_shipped().documents(), **documents} if "system" in documents else documents
    try:
        return link({name: ChartSpec.model_validate(documents.get(name)) for name in FILES})
    except (ValidationError, LinkError) as error:
        raise ChartError(f"invalid statecharts: {error}") from error


@cache
def _shipped() -> Composition:
    return _load({name: _shipped_path(name) for name in FILES})


def _shipped_path(name: str) -> Path:
    return Path(str(files("dbw_supervisor.statecharts"))) / f"{name}.yaml"


def _load(paths: Mapping[str, Path]) -> Composition:
    try:
        documents = {name: read_document(path) for name, path in paths.items()}
        return link({name: document.validate(ChartSpec) for name, document in documents.items()})
    except LinkError as error:
        raise ChartError(str(documents[error.file].error(error.keys, str(error)))) from error
    except DocumentError as error:
        raise ChartError(str(error)) from error
