"""Feeds a log's calls to a fresh core, and compares what comes out with what was recorded. AUD-5."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import can

from ..charts import ChartError, compose
from ..core import Supervisor, Transition
from ..policy import Decision, Policy, PolicyError, load_policy
from .arguments import COMMANDS, REQUESTS, finite, read_submission, read_values, untagged, write_outcome
from .calls import NOT_A_TIME_US, Call, seconds, to_message, unpack
from .differences import Difference, Differences
from .errors import AuditError
from .integrity import Integrity
from .privacy import Privacy
from .reader import LogReader, Progress, Record
from .records import product_version, transition_fields

# Not `detail`, which is prose. Another policy may measure the same car differently, so it gets fewer.
_OPEN_LOOP_FIELDS = ("chart", "from", "to", "id", "cause", "time_s")
_EXACT_FIELDS = (*_OPEN_LOOP_FIELDS, "grounds", "vehicle")


@dataclass(slots=True, kw_only=True)
class Replay:
    integrity: Integrity
    other_policy: str | None = None
    """The name of the policy that took the place of the log's own."""
    recorded_by: str | None = None
    """The product's version, if it is not this one."""
    calls: int = 0
    decisions: int = 0
    transitions: int = 0
    frames: int = 0
    seconds: float = 0.0
    difference_counts: dict[str, int] = field(default_factory=dict)
    differences: list[Difference] = field(default_factory=list)
    unlisted_differences: int = 0

    @property
    def identical(self) -> bool:
        """The whole of a whole log came out the same."""
        return self.integrity.ok and not self.difference_counts

    def __str__(self) -> str:
        compared = (
            f"{self.decisions:,} decisions, {self.transitions:,} transitions and {self.frames:,} frames"
        )
        extent = f"{compared} from {self.calls:,} calls over {self.seconds:.1f} s."
        if self.difference_counts:
            counts = ", ".join(f"{aspect}s {count:,}" for aspect, count in self.difference_counts.items())
            lines = [f"Different ({counts}), among {extent}"]
        elif self.calls or self.integrity.ok:
            lines = [f"Identical{'' if self.integrity.ok else ' as far as it could be replayed'}: {extent}"]
        else:
            lines = ["Nothing could be replayed."]
        if self.integrity.has_gap:
            lines.append(
                "The replay stops at the first lost call: the core's state is unknown from there on."
            )
        if not self.integrity.ok:
            lines.append(str(self.integrity))
        if self.recorded_by and self.difference_counts:
            lines.append(
                f"The log was written by version {self.recorded_by}, and this is {product_version()}, which "
                "has other rules. That they decide differently is no sign of tampering. "
                f"For an exact replay, use {self.recorded_by}."
            )
        if self.other_policy is not None:
            lines.append(
                f"Open loop, under the policy {self.other_policy}: the car and the client still do what they "
                "did, so what follows the first different frame is not what would have happened."
            )
        lines += map(str, self.differences)
        if self.unlisted_differences:
            lines.append(f"{self.unlisted_differences:,} more differences are not listed.")
        return "\n".join(lines)


def replay_log(
    path: Path | str,
    policy: Policy | None = None,
    key: Path | str | None = None,
    progress: Progress | None = None,
) -> Replay:
    """With the policy and the charts in the log's header, unless `policy` is given."""
    reader = LogReader(path, key, progress)
    result = Replay(integrity=reader.integrity, other_policy=policy.name if policy else None)
    player, past_gap = None, False
    for record in reader:
        with reader.interpreting(record):
            past_gap |= record["event"] == "gap"
            if player is None:
                player = _Player(record, policy, result)
            elif not past_gap:
                player.take(record)
    if player is not None:
        player.finish(whole=reader.integrity.ok)
    return result


class _Player:
    def __init__(self, header: Record, other_policy: Policy | None, result: Replay) -> None:
        version = header["product_version"]
        try:
            policy = load_policy(dict(header["policy"]))  # An earlier release's gets the newer defaults.
            self._core = Supervisor(other_policy or policy, charts=compose(header["charts"]))
        except (PolicyError, ChartError) as error:
            raise AuditError(
                f"{result.integrity.log}: this release cannot run the log's policy and charts; "
                f"replay it with version {version}, which wrote it"
            ) from error
        result.recorded_by = None if version == product_version() else str(version)
        self._result, self._differences = result, Differences()
        self._privacy = Privacy(
            record_position=policy.audit.record_position, record_vin=policy.audit.record_vin
        )
        self._fields = _OPEN_LOOP_FIELDS if other_policy else _EXACT_FIELDS
        self._start_us: int | None = None
        # What the latest call gave. Only when the next begins is the log's side of it known to be whole.
        self._frames: list[tuple[int, bytes]] = []
        self._recorded_frames: list[tuple[int, bytes]] = []
        self._transitions: list[Transition] = []
        self._recorded_transitions: list[Record] = []
        self._charts = set(self._core.status.charts)
        self._core.subscribe(self._transitions.append)

    def take(self, record: Record) -> None:
        # The caller's own charts, such as the gateway's, show here only by the calls that they made.
        if record["event"] == "transition" and record["chart"] in self._charts:
            self._recorded_transitions.append({name: record[name] for name in self._fields})
        elif record["event"] == "calls":
            for call in unpack(record["packed"]):
                if call[0][0] == "tx":
                    self._recorded_frames.append((call[0][1], call[2]))
                else:
                    self._compare()
                    self._play(call)

    def finish(self, *, whole: bool) -> None:
        if not whole:  # The log may end in the middle of what its last call gave.
            del self._frames[len(self._recorded_frames) :]
            del self._transitions[len(self._recorded_transitions) :]
        self._compare()
        result, differences = self._result, self._differences
        result.differences, result.difference_counts = differences.listed, differences.counts
        result.unlisted_differences = differences.unlisted

    def _play(self, call: Call) -> None:
        (name, *frame_kind), time_us, payload = call
        core, now = self._core, seconds(time_us)
        self._result.calls += 1
        if time_us != NOT_A_TIME_US:
            self._start_us = time_us if self._start_us is None else self._start_us
            self._result.seconds = (time_us - self._start_us) / 1e6
        if name == "rx":
            core.receive(to_message(frame_kind[0], frame_kind[1], payload), now)
        elif name == "tick":
            self._frames = [(frame.arbitration_id, bytes(frame.data)) for frame in core.tick(now)]
        elif name in COMMANDS:
            self._compare_outcomes(
                name, payload, write_outcome(core.submit(read_submission(name, payload), now))
            )
        elif name in REQUESTS:
            answer = getattr(core, name)(now=now, **read_values(payload.get("asked", {})))
            if isinstance(answer, Decision):
                self._compare_outcomes(name, payload, write_outcome(answer))
        elif name == "set_problem":
            core.set_problem(payload["problem"], payload["description"], now)
        elif name == "unreadable":
            core.receive(cast("can.Message", object()), now)
        else:
            raise ValueError(f"unknown call {name}")

    def _compare_outcomes(self, kind: str, arguments: dict[str, Any], replayed: list[Any]) -> None:
        self._result.decisions += 1
        recorded = arguments["outcome"]
        if replayed != recorded:
            likeness = str((kind, recorded[:2], replayed[:2]))
            was = f"{kind}{_values(arguments.get('asked'))} {_outcome(*recorded)}"
            self._differences.add("decision", likeness, self._result.seconds, was, _outcome(*replayed))

    def _compare(self) -> None:
        if self._frames or self._recorded_frames:
            self._compare_frames()
        if self._transitions or self._recorded_transitions:
            self._compare_transitions()

    def _compare_frames(self) -> None:
        recorded, replayed, self._recorded_frames, self._frames = self._recorded_frames, self._frames, [], []
        self._result.frames += len(recorded)
        if recorded != replayed:
            was, now = _only_in(recorded, replayed), _only_in(replayed, recorded)
            likeness = tuple(tuple(frame_id for frame_id, _ in side) for side in (was, now))
            texts = (
                " ".join(f"{i:03X}#{data.hex().upper()}" for i, data in side) or "none" for side in (was, now)
            )
            self._differences.add("frame", likeness, self._result.seconds, *texts)

    def _compare_transitions(self) -> None:
        recorded, self._recorded_transitions = self._recorded_transitions, []
        records = [
            transition_fields(t, self._privacy) | {"time_s": finite(t.time_s)} for t in self._transitions
        ]
        replayed: list[Record] = [{name: record[name] for name in self._fields} for record in records]
        if self._result.recorded_by and recorded and "vehicle" in self._fields:
            for each in replayed:  # What this release has added to the car's state is no difference.
                each["vehicle"] = {name: each["vehicle"].get(name) for name in recorded[0]["vehicle"]}
        self._transitions.clear()
        self._result.transitions += len(recorded)
        if recorded != replayed:
            was, now = _steps(_only_in(recorded, replayed)), _steps(_only_in(replayed, recorded))
            now = "the same steps, on other grounds or in another state of the car" if now == was else now
            self._differences.add("transition", (was, now), self._result.seconds, was, now)


def _only_in(these: list[Any], those: list[Any]) -> list[Any]:
    """All of `these` if only the order differs."""
    only = [each for each in these if each not in those]
    return only if only or any(each not in these for each in those) else these


def _steps(transitions: list[Record]) -> str:
    return ", ".join("{chart} {from} -> {to} ({cause})".format_map(each) for each in transitions) or "none"


def _outcome(verdict: str, codes: list[str], applied: dict[str, Any] | None = None) -> str:
    return (
        verdict + (f" to{_values(applied)}" if applied else "") + (f" [{', '.join(codes)}]" if codes else "")
    )


def _values(values: dict[str, Any] | None) -> str:
    plain = untagged(values or {})
    return "".join(f" {k}={v:.4g}" if isinstance(v, float) else f" {k}={v}" for k, v in plain.items())
