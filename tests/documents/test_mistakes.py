from typing import Annotated, Any, Literal

import pytest
from pydantic import BaseModel, ConfigDict, Field, field_validator

from dbw_supervisor.documents import DocumentError, read_document
from dbw_supervisor.documents.document import MAX_MISTAKES_SHOWN


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class Wait(Strict):
    do: Literal["wait"]
    for_s: float = Field(gt=0, lt=9)


class Turn(Strict):
    do: Literal["turn"]
    angle_deg: float = Field(ge=-470, le=470)


class Car(Strict):
    mass: int = 1
    anything: Any


class Plan(Strict):
    title: str = Field("", max_length=5)
    version: str = Field("1.0", pattern=r"^\d\.\d$", description="Such as 1.0.")
    loud: Literal["auto"] | bool = True
    gear: Literal["park", "drive"] = "park"
    car: Car | None = None
    either: Wait | Turn | None = None
    steps: list[Annotated[Wait | Turn, Field(discriminator="do")]] = []
    counts: dict[Annotated[str, Field(max_length=3)], int] = {}

    @field_validator("title")
    @classmethod
    def _no_shouting(cls, title):
        if title.isupper():
            raise ValueError("too loud; use lower case")
        return title


@pytest.fixture
def document(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def document(text, name="f"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_document((tmp_path / name).relative_to(tmp_path))

    return document


def mistakes(document):
    with pytest.raises(DocumentError) as raised:
        document.validate(Plan)
    return str(raised.value).splitlines()


def test_a_good_document_gives_its_model(document):
    plan = document("steps: [{do: wait, for_s: 1}]").validate(Plan)
    assert plan == Plan(steps=[Wait(do="wait", for_s=1)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("titel: a", "titel: unknown key; did you mean title?"),
        ("TITLE: a", "TITLE: unknown key; did you mean title?"),
        ("car: {anything: 1, zz: 1}", "car.zz: unknown key; expected mass or anything"),
        ("mass: 1", "mass: unknown key; it belongs under car, so check the indentation"),
        (
            "car: {anything: 1, loud: 1}",
            "car.loud: unknown key; it belongs at the top level, so check the indentation",
        ),
        (
            "steps: [{do: turn, angle_rad: 1}]",
            "steps.0.angle_rad: unknown key; did you mean angle_deg? Mind the unit: the value must be in deg",
        ),
        (
            "steps: [{do: wait, for_s: 1, angle_rad: 1}]",
            "steps.0.angle_rad: unknown key; expected do or for_s",
        ),
        ("steps: [{do: wait}]", "steps.0.for_s: missing; add it, as a number above 0 and below 9"),
        ("car: {}", "car.anything: missing; add it, as a value"),
        ("steps: [{do: trun}]", 'steps.0: "trun" is not allowed; did you mean turn?'),
        (
            "steps: [{do: turn, angle_deg: 500}]",
            "steps.0.angle_deg: 500 is out of range; expected a number from -470 to 470",
        ),
        (
            "steps: [{do: turn, angle_deg: .nan}]",
            "steps.0.angle_deg: nan is not allowed; expected a number from -470 to 470",
        ),
        (
            "loud: off",
            'loud: "off" is not allowed; expected auto, true or false; write false, without quotes',
        ),
        ("loud: 1", "loud: 1 is not allowed; expected auto, true or false; write true, without quotes"),
        ("gear: Drive", 'gear: "Drive" is not allowed; expected park or drive; did you mean drive?'),
        ("gear: true", "gear: true is not allowed; expected park or drive"),
        ("gear:", "gear: has no value; expected park or drive"),
        ("gear: {a: 1}", "gear: a section of keys is not allowed; expected park or drive"),
        ("car: [1]", "car: a list is not allowed; expected a section of keys or null"),
        (
            "counts: {a: 3 kg}",
            'counts.a: "3 kg" is not allowed; expected a whole number; '
            "write it without quotes, unit or separators, and with a point for decimals",
        ),
        ("counts: {long: 3}", "counts.long: string should have at most 3 characters"),
        ("version: x", r'version: "x" is not allowed; expected text matching ^\d\.\d$. Such as 1.0.'),
        ("title: HI", "title: too loud; use lower case"),
        ("[1]", "a list is not allowed; expected a section of keys"),
    ],
)
def test_a_mistake_gets_one_line_with_a_remedy(document, text, message):
    assert mistakes(document(text)) == [f"f:1: {message}"]


def test_a_member_of_a_plain_union_is_not_taken_for_a_key(document):
    found = mistakes(document("either:\n  do: wait\n  for_s: 10"))
    assert "f:3: either.for_s: 10 is out of range; expected a number above 0 and below 9" in found


def test_all_mistakes_come_at_once_in_the_order_of_the_file(document):
    found = mistakes(document("steps: 1\nzz: 1\ngear: 1\ntitle: 1\n"))
    assert [line.split(": ")[:2] for line in found] == [
        ["f:1", "steps"],
        ["f:2", "zz"],
        ["f:3", "gear"],
        ["f:4", "title"],
    ]


def test_a_flood_of_mistakes_is_cut_short(document):
    found = mistakes(document("".join(f"key{n}: 1\n" for n in range(200))))
    assert found[MAX_MISTAKES_SHOWN:] == ["f: stopped after 50 mistakes"]


def test_quoted_text_is_short_and_inert(document):
    [line] = mistakes(document(f'gear: "a\\nb\\u202e{"c" * 5000}"'))
    assert "a\\nb\\u202e" in line and len(line) < 200


def test_an_overlay_merges_sections_replaces_lists_and_remembers_each_file(document):
    base = document("car:\n  mass: x\n  anything: [1, 2]\n", "base")
    merged = document("gear: x\ncar: {anything: [3]}\n", "top").over(base)
    assert merged.data == {"gear": "x", "car": {"mass": "x", "anything": [3]}}
    assert [line.split(": ")[0] for line in mistakes(merged)] == ["base:2", "top:1"]
    assert base.data["car"]["anything"] == [1, 2]
