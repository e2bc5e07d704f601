"""The model checker: proves properties of the composed statecharts, for every state and every input."""

from .promela import to_promela
from .proof import Outcome, Proof, load_verified_charts, verify
from .traces import Step, Trace
from .usage import possible_transitions

__all__ = [
    "Outcome",
    "Proof",
    "Step",
    "Trace",
    "load_verified_charts",
    "possible_transitions",
    "to_promela",
    "verify",
]
