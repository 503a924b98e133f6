"""Trials of the real binary that take minutes or depend on time: `make soak [SOAK="NAME ..."]`.

All load stays on loopback. The graph is New York if ../shared has it, and else a grid of its size.
"""
import sys
import tempfile
from pathlib import Path

import costs
import endurance
import interruption
from rig import Rig

TRIALS = {trial.__name__: trial for trial in [
    endurance.overload, endurance.reload, endurance.failover, interruption.interrupt,
    costs.index, costs.memory, costs.overhead]}


def main(names: list[str]) -> int:
    if not set(names) <= set(TRIALS):
        print("The trials are:", *TRIALS, file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder))
        for name in names or TRIALS:
            print(f"{name}: {TRIALS[name].__doc__}", flush=True)
            TRIALS[name](rig)
    print(f"{rig.failures} FAILED" if rig.failures else "All held.")
    return 1 if rig.failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
