import re

from dbw_supervisor.charts import load_charts
from tests.docs.traceability import MANUAL, PAGE, ROOT, RULE_ID, fresh_page, marked_files, rows


def test_every_rule_has_a_test_and_every_marked_rule_exists():
    assert marked_files().keys() == rows().keys()


def test_the_traceability_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == fresh_page(), "run python -m tests.docs.traceability"


def test_every_rule_names_a_source_and_code_that_exists():
    for rule, (_, _, source, code) in rows().items():
        paths = re.findall(r"`([^`]+)`", code)
        assert source and paths, rule
        for path in paths:
            assert (ROOT / ("statecharts" if path.endswith(".yaml") else "supervisor") / path).exists(), rule


def test_every_rule_that_the_product_cites_is_in_the_table():
    files = [*ROOT.glob("supervisor/**/*.py"), *ROOT.glob("statecharts/*.yaml"), *ROOT.glob("docs/*.md")]
    cited = {rule for file in files for rule in re.findall(RULE_ID, file.read_text(encoding="utf-8"))}
    assert cited == rows().keys()


def test_every_cause_of_a_disengagement_has_its_reaction():
    reactions = MANUAL.read_text(encoding="utf-8").split("## Rules")[0]
    causes = load_charts().charts["system"].spec.causes.keys() - {"engage_requested", "reset_requested"}
    assert {cause for cause in causes if f"`{cause}`" not in reactions} == set()
