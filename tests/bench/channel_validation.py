"""Fits a channel to half of each real data set, and compares its reads with the other half's."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from harness import Argument, Bench
from inputs import STANFORD_PRIMERS, lines_of, opposite, rows_of

ETH_POOLS = [f"deposition_{copies}" for copies in (2, 10, 1000)]
ETH_POOLS += [f"electrochemical_{copies}" for copies in (5, 10, 1000)]
DATA_SETS = {
    "cnr": ("cnr/centers.txt", "cnr/clusters.txt.gz"),
    **{f"eth {pool}": ("eth/designs.fasta", f"eth/{pool}_copies.txt.gz") for pool in ETH_POOLS},
    "stanford": ("stanford/designs.fasta.gz", "stanford/reads.fastq.gz"),
}
PRIMERS = {"stanford": STANFORD_PRIMERS}
RATES = ("substitution", "insertion", "deletion", "all errors")
READ_COUNTS = (3, 5, 10)
# The greatest difference that still meets the target, in points; rates may differ by a tenth.
SHARES = {"perfect": 3, "lost": 3} | {f"from {count}": 5 for count in READ_COUNTS}
CONSENSUS_STRANDS = 2000
Figures = dict[str, float]


@dataclass(frozen=True)
class Read:
    bases: str
    qualities: str = ""

    def turned(self) -> "Read":
        return Read(opposite(self.bases), self.qualities[::-1])

    def text(self, name: str = "r") -> str:
        if not self.qualities:
            return f"{self.bases}\n"
        return f"@{name}\n{self.bases}\n+\n{self.qualities}\n"


def load(path: Path) -> list[Read]:
    lines = lines_of(path)
    if lines[0].startswith("@"):
        return [Read(*record) for record in zip(lines[1::4], lines[3::4], strict=True) if record[0]]
    return [Read(line) for line in lines if line and line[0] not in ">="]


def save(bench: Bench, name: str, reads: Sequence[Read]) -> str:
    (bench.folder / name).write_text("".join(read.text() for read in reads))
    return name


def place(
    bench: Bench, designs: Sequence[Read], reads: Sequence[Read]
) -> tuple[Figures, list[tuple[int | None, bool]]]:
    """The profile's figures, and each read's design and whether it is reversed."""
    pool, heap = save(bench, "placed_pool", designs), save(bench, "placed_reads", reads)
    options = ["--pool", pool, "--placements", "placed.csv", "--json", "-"]
    figures = json.loads(bench.workflow("profile", heap, *options).stdout)
    return figures, [
        (int(row["strand"][6:]) - 1 if row["strand"] else None, row["orientation"] == "reverse")
        for row in rows_of(bench.folder / "placed.csv")
    ]


def without_primers(
    bench: Bench, groups: Sequence[Sequence[Read]], primers: tuple[str, str], length: int
) -> list[list[Read]]:
    """The reads that the selector keeps. It passes on their names, and never looks at them."""
    named = (read.text(str(number)) for number, group in enumerate(groups) for read in group)
    (bench.folder / "raw").write_text("".join(named))
    layout: list[Argument] = ["--primers", ",".join(primers), "--length", length]
    lines = bench.workflow("select", "raw", *layout, "-o", "-").stdout.decode().splitlines()
    kept: list[list[Read]] = [[] for _ in groups]
    for name, bases, qualities in zip(lines[::4], lines[1::4], lines[3::4], strict=True):
        kept[int(name[1:].split()[0])].append(Read(bases, qualities))
    return kept


def measure(
    bench: Bench, designs: Sequence[Read], reads: Sequence[Read], primers: tuple[str, str] | None
) -> Figures:
    """In percent. Real and simulated reads both go through here, and nothing reads a header."""
    profile, places = place(bench, designs, reads)
    figures = {kind: profile[kind] for kind in RATES[:3]}
    figures["all errors"] = sum(figures.values())
    figures |= {"perfect": profile["perfect_share"], "lost": profile["lost_share"]}
    truth = [design.bases for design in designs[:CONSENSUS_STRANDS]]
    groups: list[list[Read]] = [[] for _ in truth]
    for read, (design, reverse) in zip(reads, places, strict=True):
        if design is not None and design < len(groups):
            groups[design].append(read.turned() if reverse else read)
    if primers:
        groups = without_primers(bench, groups, primers, len(truth[0]))
        truth = [strand[len(primers[0]) : -len(primers[1])] for strand in truth]
    for count in READ_COUNTS:
        text = "".join("====\n" + "".join(r.text() for r in group[:count]) for group in groups)
        (bench.folder / "groups").write_text(text)
        length = len(truth[0])
        found = bench.workflow("consensus", "groups", "--clustered", "--length", length, "-o", "-")
        strands = found.stdout.decode().split("\n")[1::4]
        right = sum(ours == true for ours, true in zip(strands, truth, strict=True))
        figures[f"from {count}"] = right / len(truth)
    return {name: 100 * value for name, value in figures.items()}


def simulate(bench: Bench, designs: Sequence[Read], has_qualities: bool) -> Iterator[list[Read]]:
    """As many runs as make the simulation's own noise small."""
    pool = save(bench, "test_pool", designs)
    for seed in range(1, 2 + CONSENSUS_STRANDS // len(designs)):
        bench.workflow("channel", pool, "--preset", "fitted.yaml", "--seed", seed, "-o", "made")
        reads = load(bench.folder / "made")
        yield reads if has_qualities else [Read(read.bases) for read in reads]


def cell(name: str, value: float) -> str:
    return f"{value:.3g}" if name in RATES else f"{value:.1f}"


def marked_cell(name: str, value: float, real: float) -> str:
    is_met = abs(value - real) <= (real / 10 if name in RATES else SHARES[name])
    return cell(name, value) if is_met else f"**{cell(name, value)}**"


def validate(bench: Bench, name: str) -> None:
    designs, reads = (load(bench.data(f"reads/{file}")) for file in DATA_SETS[name])
    _, places = place(bench, designs, reads)
    halves: list[list[Read]] = [[], []]
    for number, (read, (design, _)) in enumerate(zip(reads, places, strict=True)):
        halves[(number if design is None else design) % 2].append(read)
    pool, heap = save(bench, "fit_pool", designs[::2]), save(bench, "fit_reads", halves[0])
    bench.workflow("profile", heap, "--pool", pool, "-o", "fitted.yaml")

    primers = PRIMERS.get(name)
    real = measure(bench, designs[1::2], halves[1], primers)
    made = simulate(bench, designs[1::2], bool(reads[0].qualities))
    runs = [measure(bench, designs[1::2], run, primers) for run in made]
    simulated = {figure: mean(run[figure] for run in runs) for figure in real}
    print(f"| {name} | real | " + " | ".join(cell(*item) for item in real.items()) + " |")
    fitted_half = measure(bench, designs[::2], halves[0], primers)
    for title, figures in ("simulated", simulated), ("fitted half", fitted_half):
        cells = [marked_cell(figure, figures[figure], real[figure]) for figure in real]
        print(f"| | {title} | " + " | ".join(cells) + " |", flush=True)


def validate_all(bench: Bench) -> None:
    titles = ["set", "reads", *RATES, *SHARES]
    print("| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")
    for name in DATA_SETS:
        validate(bench, name)
