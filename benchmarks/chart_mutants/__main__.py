"""Do the proved properties reject every small mistake in the statecharts?

    python -m benchmarks.chart_mutants [--again] [--quick] [WORD ...]

A mutant must be refused on loading, be rejected by a property, behave as the shipped charts do under every
policy, or be listed in safe.yaml with the reason why it is safe. Exits with 1 if one is none of these, or if
safe.yaml lists one that needs no listing.
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

from dbw_supervisor.documents import read_document

from .judging import Judge
from .mutants import mutants

HERE = Path(__file__).parent
SURVIVORS = HERE.parents[1] / "build" / "chart-survivors.txt"


def listed_as_safe() -> set[str]:
    groups = read_document(HERE / "safe.yaml").data
    return {
        f"{part}: {change}"
        for group in groups
        for part, changes in group["mutants"].items()
        for change in changes
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*", help="Only the mutants whose names begin with one of these.")
    parser.add_argument("--again", action="store_true", help="Only those that the last run left unexplained.")
    parser.add_argument("--quick", action="store_true", help="Try one policy each, so more survive.")
    arguments = parser.parse_args()
    judge, safe = Judge(quick=arguments.quick), listed_as_safe()
    everything = [each for file, document in judge.documents.items() for each in mutants(file, document)]
    chosen = [each for each in everything if each.name.startswith(tuple(arguments.words or [""]))]
    earlier = set(SURVIVORS.read_text().splitlines()) if SURVIVORS.exists() else set()
    if arguments.again:
        chosen = [each for each in chosen if each.name in earlier]
    if not judge.accepts_the_originals():
        parser.exit(2, "A property fails with no mutant, so it would reject them all.\n")
    counts, unexplained = Counter[str](), earlier - {each.name for each in chosen}
    needless = safe - {each.name for each in everything}
    for mutant in chosen:
        kind = judge(mutant)
        if kind == "survived":
            kind = "listed as safe" if mutant.name in safe else "unexplained"
        elif mutant.name in safe:
            needless.add(mutant.name)
        if kind == "unexplained":
            unexplained.add(mutant.name)
            print(f"Survives: {mutant.name}", flush=True)
        counts[kind] += 1
    SURVIVORS.parent.mkdir(exist_ok=True)
    SURVIVORS.write_text("".join(f"{each.name}\n" for each in everything if each.name in unexplained))
    for name in sorted(needless):
        print(f"Listed in safe.yaml, but does not survive: {name}")
    summary = ", ".join(f"{count} {kind}" for kind, count in counts.most_common())
    print(f"{len(chosen)} mutants in {time.process_time():.0f} s of processor time: {summary}.")
    return 1 if counts["unexplained"] or needless else 0


if __name__ == "__main__":
    sys.exit(main())
