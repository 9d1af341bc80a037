"""The commands check and export."""

import csv
import json
from pathlib import Path

import pytest

GOOD = "ACGTTGCA" * 20
STRANDS = {
    "good": GOOD,
    "short": GOOD[:99],
    "run4": GOOD[:40] + "GGGG" + GOOD[40:],
    "run8": GOOD[:40] + "CCCCCCCC" + GOOD[40:],
    "low_gc": "ATATTAGC" * 20,
    "repeat": GOOD[:16] + "CTG" * 5 + GOOD[16:],
    "two_faults": "AAAA" + GOOD[:80],
}


@pytest.fixture
def pool(workflow):
    Path("pool.fa").write_text("".join(f">{name} x\n{s}\n" for name, s in STRANDS.items()))
    return "pool.fa"


def test_check_counts_strands_for_each_constraint(workflow, pool):
    figures = json.loads(workflow("check", pool, "--json", "-", status=3).out)
    assert (figures["strands"], figures["violating_strands"]) == (7, 6)
    assert figures["violations"] == {"length": 2, "run": 3, "gc": 1, "repeat": 1}
    assert (figures["strands_with_run_over_3"], figures["strands_with_run_over_7"]) == (3, 1)
    worst = [(w["name"], w["position"]) for w in figures["worst"] if w["constraint"] == "run"]
    assert worst == [("run8", 41), ("two_faults", 1), ("run4", 41)]


def test_check_prints_the_worst_and_writes_every_strand(workflow, pool):
    printed = " ".join(workflow("check", pool, "-o", "each.csv", status=3).out.split())
    assert "repeat repeat 17 CTG 5 times" in printed
    assert "6 of 7 strands violate" in printed
    rows = {row["name"]: row for row in csv.DictReader(Path("each.csv").read_text().splitlines())}
    assert list(rows) == list(STRANDS)
    assert rows["two_faults"]["violations"] == "length run"
    assert (rows["low_gc"]["gc"], rows["good"]["violations"]) == ("0.2500", "")


def test_every_limit_can_be_set(workflow, pool):
    limits = ["min_length_nt=84", "max_run=8", "gc_min=25%", "max_repeats=5"]
    loose = [word for limit in limits for word in ("--set", f"constraints.{limit}")]
    assert "Compliant" in workflow("check", pool, *loose).out
    for tight in ["max_length_nt=174", "gc_max=0.5", "max_hairpin_stem_nt=2"]:
        workflow("check", pool, *loose, "--set", f"constraints.{tight}", status=3)
    crossed = workflow("check", pool, "--set", "constraints.gc_min=0.7", status=2)
    assert "above constraints.gc_max" in crossed.err


@pytest.mark.parametrize(
    ("layout", "start"),
    [
        ("csv", f"Name,Sequence\noligo_000001,{GOOD}\noligo_000002,"),
        ("idt", f"Pool name,Sequence\npool,{GOOD}\npool,"),
        ("plain", f"{GOOD}\n{GOOD[:99]}\n"),
        ("fasta", f">oligo_000001\n{GOOD}\n>"),
    ],
)
def test_an_order_warns_and_reads_back_as_the_pool(workflow, pool, layout, start):
    done = workflow("export", pool, "-o", "order", "--format", layout)
    assert "6 of 7 strands violate the constraints (length 2, run 3, gc 1, repeat 1)" in done.err
    assert Path("order").read_text().startswith(start)
    again = workflow("export", "order", "-o", "-", "--format", "plain")
    assert again.out.split() == list(STRANDS.values())


def test_names_stay_text_in_a_spreadsheet(workflow):
    def order(*options):
        return workflow("export", "-", "-o", "-", *options, stdin=f">=1+1\n{GOOD}".encode())

    kept = order("--format", "csv", "--keep-names")
    assert kept.out.splitlines()[1] == f"'=1+1,{GOOD}"
    assert "violate" not in kept.err
    named = order("--format", "idt", "--pool-name", '@a, "b"')
    assert list(csv.reader(named.out.splitlines()))[1] == ['\'@a, "b"', GOOD]


def test_a_refused_export_writes_nothing(workflow, pool):
    Path("link").symlink_to(pool)
    assert "overwrite" in workflow("export", pool, "-o", "link", "--format", "csv", status=2).err
    assert "choose csv" in workflow("export", pool, "-o", "o", "--format", "twist", status=2).err
    bad = workflow("export", "-", "-o", "o", "--format", "csv", stdin=b">a\nACGS\n", status=1)
    assert "standard input:2: 'S' at column 4" in bad.err
    twice = ["--format", "csv", "--keep-names"]
    workflow("export", "-", "-o", "o", *twice, stdin=b">a\nAC\n>a\nGT\n", status=1)
    assert sorted(path.name for path in Path().iterdir()) == ["link", pool]
    assert Path(pool).read_text().startswith(">good")
