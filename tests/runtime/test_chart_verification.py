import logging
import sys
from pathlib import Path

import pytest

from dbw_supervisor import GuardError, load_policy
from dbw_supervisor.charts import ChartError
from dbw_supervisor.runtime import chart_verification
from dbw_supervisor.runtime.chart_verification import verified_charts

# The real verifier, with another proof.
VERIFIER = """
import logging, os, warnings
from dbw_supervisor.assurance import chart_verifier
from dbw_supervisor.assurance.chart_verifier import main
from dbw_supervisor.charts import ChartError

def prove(folder, policy):
    {}

chart_verifier.load_verified_charts = prove
"""


@pytest.fixture
def verify_with(tmp_path, monkeypatch):
    def verify(proof):
        (tmp_path / "verifier.py").write_text(VERIFIER.format(proof))
        monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
        monkeypatch.setattr(chart_verification, "VERIFIER", "verifier")
        return verified_charts(Path("mine"), load_policy("default"))

    return verify


def test_the_verifiers_error_warnings_and_log_reach_the_caller(verify_with, caplog):
    proof = (
        "warnings.warn('old', FutureWarning); logging.getLogger('dbw_supervisor').warning('%d%%', 5); "
        "raise ChartError(f'{folder} under {policy.name}')"
    )
    with pytest.warns(FutureWarning, match="old"), pytest.raises(ChartError, match="mine under default"):
        verify_with(proof)
    assert caplog.record_tuples == [("dbw_supervisor", logging.WARNING, "5%")]


def test_a_verifier_that_dies_passes_nothing(verify_with):
    with pytest.raises(GuardError, match="verifying mine was cut short"):
        verify_with("os._exit(0)")
