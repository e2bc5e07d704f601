"""`python -m benchmarks [NAME...]` runs the named benchmarks, or all of them. Use an idle machine."""

import importlib
import sys

NAMES = (
    "core_work",
    "reactions",
    "false_alarms",
    "start_up",
    "override_latency",
    "command_delay",
    "live_process",
    "autoware_delay",
    "long_run",
    "check_speed",
    "recordings_scaling",
    "audit_scaling",
    "calibration_accuracy",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(NAMES)}")
    for name in names or NAMES:
        print(name, flush=True)
        for row in importlib.import_module(f"benchmarks.{name}").run():
            text = (
                "; ".join(f"{key}: {value}" for key, value in row.items()) if isinstance(row, dict) else row
            )
            print(f"  {text}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
