"""Proves a folder of charts in a process that then ends, since the proof takes hundreds of megabytes."""

import multiprocessing
from collections.abc import Mapping
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..charts import compose
from ..policy import Policy
from .errors import GuardError
from .startup import Setup


def with_verified_charts(setup: Setup, folder: Path) -> Setup:
    """Call before starting any thread. What runs is what was proved: the folder is not read again."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        try:
            documents = pool.submit(_verified_documents, folder, setup.policy).result()
        except BrokenExecutor as error:
            raise GuardError(f"verifying {folder} was cut short; is the machine out of memory?") from error
    return replace(setup, charts=compose(documents))


def _verified_documents(folder: Path, policy: Policy) -> Mapping[str, Any]:
    from ..assurance.model import load_verified_charts

    return load_verified_charts(folder, policy).documents()
