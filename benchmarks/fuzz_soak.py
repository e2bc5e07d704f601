"""Does the fuzzer stay silent for two hours of processor time, on seeds that it has never used?

It runs in slices, each on a fresh seed, under each shipped policy and random ones in turn. Every slice goes
into a ledger, and counts only while the code that it exercised is unchanged. So it can be stopped and
started again, and several can run at once.

    python benchmarks/fuzz_soak.py [--minutes 120] [--slice 60] [--ledger fuzz-failures/soak.jsonl]

Exits with 1 at the first finding.
"""

import argparse
import hashlib
import json
import secrets
import sys
import time
from pathlib import Path
from typing import Any

from dbw_supervisor.assurance.fuzz.campaign import run_campaign
from dbw_supervisor.assurance.fuzz.generator import Target
from dbw_supervisor.policy import load_policy, shipped_policies

ROOT = Path(__file__).resolve().parents[1]
PARTS = ("core", "policy", "charts", "protocol", "sim", "runtime/gateway", "assurance/fuzz", "assurance/wire")
EXERCISED = ("statecharts", "policies", "supervisor/assurance/gateway", *(f"supervisor/{p}" for p in PARTS))


def code_digest() -> str:
    paths = (path for folder in EXERCISED for path in sorted((ROOT / folder).rglob("*")))
    sources = (path.read_bytes() for path in paths if path.suffix in (".py", ".yaml", ".dbc"))
    return hashlib.sha256(b"\0".join(sources)).hexdigest()[:12]


def read_slices(ledger: Path, code: str) -> list[dict[str, Any]]:
    lines = ledger.read_text(encoding="utf-8").splitlines() if ledger.exists() else []
    return [each for each in map(json.loads, lines) if each["code"] == code]


def run_slice(policy: str | None, seconds: float, folder: Path) -> dict[str, Any]:
    target = Target(load_policy(policy) if policy else None)
    result = run_campaign(target, seed=secrets.randbelow(10**9), seconds=seconds, clock=time.process_time)
    if result.interrupted:
        raise KeyboardInterrupt
    failure = result.failure
    return {
        "policy": policy or "random",
        "seed": result.seed,
        "processor_s": round(result.elapsed_s, 1),
        "scenarios": result.scenarios,
        "simulated_s": round(result.simulated_s),
        "finding": failure and f"{failure.finding}: {failure.save(folder)}",
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--minutes", type=float, default=120, help="of processor time, in all")
    parser.add_argument("--slice", type=float, default=60, help="seconds of processor time")
    parser.add_argument("--ledger", type=Path, default=Path("fuzz-failures/soak.jsonl"))
    options = parser.parse_args()
    options.ledger.parent.mkdir(parents=True, exist_ok=True)
    code, policies = code_digest(), [*shipped_policies(), None, None]
    while True:
        slices = read_slices(options.ledger, code)
        processor_s, scenarios, simulated_s = (
            sum(each[key] for each in slices) for key in ("processor_s", "scenarios", "simulated_s")
        )
        minutes = processor_s / 60
        findings = [each["finding"] for each in slices if each["finding"]]
        summary = (
            f"code {code}: {minutes:.1f} min, {scenarios} scenarios, {simulated_s / 3600:.1f} h simulated"
        )
        print(summary, *findings, sep="\n", flush=True)
        if findings or minutes >= options.minutes:
            return int(bool(findings))
        entry = run_slice(policies[len(slices) % len(policies)], options.slice, options.ledger.parent)
        with options.ledger.open("a", encoding="utf-8") as file:
            file.write(json.dumps({"code": code, **entry}) + "\n")


if __name__ == "__main__":
    sys.exit(main())
