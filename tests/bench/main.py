"""Runs the benchmarks of the chosen areas and prints each figure beside its target."""

import argparse
import importlib
import sys
import tempfile
from pathlib import Path

from harness import ROOT, Bench, Skipped


def main() -> int:
    areas = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help=f"of {', '.join(areas)}")
    parser.add_argument("--full", action="store_true", help="also the sizes that take minutes")
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/workflow")
    options = parser.parse_args()
    for area in options.areas:
        if area not in areas:
            parser.error(f"there is no area {area}; choose from {', '.join(areas)}")
    failed = False
    for area in options.areas or areas:
        print(area, flush=True)
        with tempfile.TemporaryDirectory(prefix="jdna-bench-") as folder:
            try:
                bench = Bench(options.program.resolve(), Path(folder), options.full)
                importlib.import_module(f"bench_{area}").run(bench)
            except Skipped as reason:
                print(f"  skipped: {reason}")
            except RuntimeError as error:
                print(f"  FAILED: {error}")
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
