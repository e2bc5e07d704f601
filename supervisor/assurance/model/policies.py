"""Builds one model of the charts under every policy that can be written."""

from ...charts import Composition
from ...core.deciding.states import chart_settings
from ...policy import load_policy
from .model import Model

# What the policy's schema guarantees of the settings. Every other combination counts as possible.
POSSIBLE_SETTINGS = (
    "(steering_direct or steering_by_ulc or pedals_direct or pedals_by_ulc)"
    " and not (steering_direct and steering_by_ulc) and not (pedals_direct and pedals_by_ulc)"
    " and (pedals_direct or not shifts) and (steering_direct or not sends_quiet)"
    " and not (counts and (steering_by_ulc or pedals_by_ulc))"
)


def under_every_policy(composition: Composition) -> Model:
    return Model.with_open_settings(
        composition, list(chart_settings(load_policy("default"))), POSSIBLE_SETTINGS
    )
