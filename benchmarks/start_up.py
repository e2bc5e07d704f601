"""Start-up, against importing the three libraries that nothing here can do without."""

import subprocess
import sys
import time

from .figures import Figure

ROUNDS = 9
# Where the mf4 extra is installed, `import can` loads pandas, which would flatter both ratios.
PRELUDE = "import sys; sys.modules['asammdf'] = None; "
PROGRAMS = {
    "baseline": "import can, cantools, pydantic",
    "import dbw_supervisor": "import dbw_supervisor",
    "from dbw_supervisor import Guard": "from dbw_supervisor import Guard",
    "dbw-supervisor --help": "sys.argv[1:] = ['--help']; from dbw_supervisor.cli.main import main; main()",
}


def _seconds(program: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", PRELUDE + program], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def run() -> list[Figure]:
    rounds = [{name: _seconds(program) for name, program in PROGRAMS.items()} for _ in range(ROUNDS)]
    best = {name: min(each[name] for each in rounds) for name in PROGRAMS}
    baseline_s = best.pop("baseline")
    return [Figure(name, seconds, "s", baseline_s, max_ratio=2) for name, seconds in best.items()]
