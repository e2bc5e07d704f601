"""Names all that a proof depends on, as a key under which its results can be kept."""

import json
from typing import NamedTuple

from ...charts import Composition, compose
from ...core.deciding.states import chart_settings
from ...policy import Policy
from .model import Model


class Subject(NamedTuple):
    documents: str
    settings: frozenset[tuple[str, bool]]

    @classmethod
    def of(cls, composition: Composition, policy: Policy) -> "Subject":
        return cls(json.dumps(composition.documents()), frozenset(chart_settings(policy).items()))

    def model(self) -> Model:
        """Of the core's charts."""
        return Model.of(compose(json.loads(self.documents)), dict(self.settings))

    def gateway_model(self) -> Model:
        gateway = compose(json.loads(self.documents)).gateway
        assert gateway is not None
        return Model.of(gateway, {})
