"""Every version of every format has a frozen sample. The tests of each format's own package read them."""

import re
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
SOURCE = TESTS.parent / "supervisor"

# By the file that declares a format's newest version: the sample of each version.
SAMPLES = {
    "audit/chain.py": "audit/frozen/format-{}.jsonl",
    "policy/loading.py": "policy/frozen/format-{}.yaml",
    "policy/schema.py": "policy/frozen/format-{}.json",
    "charts/schema.py": "charts/format{}/system.yaml",
    "assurance/fuzz/scenario.py": "assurance/fuzz/frozen/format-{}.yaml",
    "assurance/faults/table.py": "assurance/faults/frozen/format-{}.json",
    "assurance/model/proof.py": "cli/frozen/verify-{}.json",
    "analysis/check/results.py": "analysis/check/frozen/format-{}.json",
    "analysis/monitor/lines.py": "analysis/monitor/frozen/format-{}.jsonl",
    "recordings/listing.py": "cli/frozen/decode-{}.json",
    "runtime/gateway/operator.py": "cli/frozen/control-{}.json",
}
DECLARATION = re.compile(r'(?:FORMAT_VERSION = |format_version: Literal\[(?:\d+, )*|"format_version": )(\d+)')
NEWEST = {
    path.relative_to(SOURCE).as_posix(): max(map(int, versions))
    for path in SOURCE.rglob("*.py")
    if (versions := DECLARATION.findall(path.read_text(encoding="utf-8")))
}


def test_every_format_is_listed():
    assert NEWEST.keys() == SAMPLES.keys()


@pytest.mark.parametrize("source", SAMPLES)
def test_every_version_has_a_sample_that_names_it(source):
    for version in range(1, NEWEST[source] + 1):
        sample = (TESTS / SAMPLES[source].format(version)).read_text(encoding="utf-8")
        assert int(re.search(r'\b(?:format_version|format|version)"?: ?(\d+)', sample)[1]) == version
