"""What every benchmark shares: running and timing programs, peers, and printing figures.

An area is a module bench_AREA.py with `def run(bench: Bench) -> None`, which main.py calls.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
Argument = str | int | float | Path


class Skipped(Exception):
    """A peer or a data set is missing. The text says which."""


@dataclass(frozen=True)
class Usage:
    cpu_s: float
    wall_s: float
    peak_mb: float
    stdout: bytes

    def __str__(self) -> str:
        return f"{self.cpu_s:.2f} s, {self.peak_mb:.0f} MB"

    def against(self, peer: "Usage", name: str) -> str:
        return f"{self}; {self.cpu_s / peer.cpu_s:.2f} times the time of {name} ({peer})"


@dataclass
class Bench:
    program: Path
    folder: Path
    """An empty folder, in which commands run."""
    full: bool = False
    """Whether to run the sizes that take minutes."""

    def measure(
        self, command: Sequence[Argument], repeats: int = 1, statuses: Sequence[int] = (0,)
    ) -> Usage:
        """Runs a command, and gives the run that took the least CPU time."""
        runs = [self._measure_once(command, statuses) for _ in range(repeats)]
        return min(runs, key=lambda usage: usage.cpu_s)

    def workflow(
        self, *arguments: Argument, repeats: int = 1, statuses: Sequence[int] = (0,)
    ) -> Usage:
        return self.measure([self.program, *arguments], repeats, statuses)

    def report(self, what: str, measured: str, target: str = "") -> None:
        print(f"  {what}: {measured}" + (f" (target: {target})" if target else ""), flush=True)

    def run_parts(self, *parts: Callable[["Bench"], None]) -> None:
        """A missing peer or data set skips only the part that needs it."""
        for part in parts:
            try:
                part(self)
            except Skipped as reason:
                self.report(part.__name__.strip("_").replace("_", " "), f"skipped: {reason}")

    def data(self, relative: str) -> Path:
        folder = os.environ.get("JDNA_TEST_DATA")
        if not folder or not (Path(folder) / relative).exists():
            raise Skipped(f"JDNA_TEST_DATA does not name a folder that holds {relative}")
        return (Path(folder) / relative).resolve()

    def debian_peer(self, program: str, package: str) -> str:
        """The path of a program, after installing its Debian package if need be."""
        if not shutil.which(program):
            subprocess.run([ROOT / "scripts/install-packages", package], check=False)
        path = shutil.which(program)
        if not path:
            raise Skipped(f"{program} is missing; install the package {package}")
        return path

    def pypi_peer(self, name: str, *requirements: str) -> Path:
        """The bin/ folder of a virtual environment, kept between runs, that has the packages."""
        cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
        environment = cache / "jdna/peers" / name
        stamp = environment / "requirements.txt"
        wanted = "\n".join(requirements)
        if not stamp.exists() or stamp.read_text() != wanted:
            steps: list[list[str | Path]] = [
                [sys.executable, "-m", "venv", environment],
                [environment / "bin/pip", "install", "--quiet", *requirements],
            ]
            if any(subprocess.run(step, check=False).returncode for step in steps):
                raise Skipped(f"could not install {', '.join(requirements)}")
            stamp.write_text(wanted)
        return environment / "bin"

    def _measure_once(self, command: Sequence[Argument], statuses: Sequence[int]) -> Usage:
        # GNU time gives the peak memory: a child of this process would start from ours.
        with tempfile.NamedTemporaryFile() as peak:
            words = ["/usr/bin/time", "-q", "-f", "%M", "-o", peak.name, *map(str, command)]
            before, start = _children_cpu_s(), time.perf_counter()
            done = subprocess.run(words, cwd=self.folder, capture_output=True, check=False)
            wall_s, cpu_s = time.perf_counter() - start, _children_cpu_s() - before
            if done.returncode not in statuses:
                raise RuntimeError(f"{words[6:]} failed: {done.stderr.decode(errors='replace')}")
            return Usage(cpu_s, wall_s, int(peak.read()) / 1024, done.stdout)


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
