"""`select` and `consensus`, on made reads and on real ones."""

import gzip
import json
import random
from pathlib import Path

import pytest

STANFORD_PRIMERS = "GACGCGTCTAGCTGCATCTCGTACA,GTGTAGTGCGCATATGTCTAGACGT"
NEXTERA_PRIMERS = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG,CTGTCTCTTATACACATCTCCGAGCCCACGAGAC"
TRUSEQ = ("ACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTCT")


def opposite(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def lines_of(path):
    content = Path(path).read_bytes()
    return (gzip.decompress(content) if str(path).endswith(".gz") else content).decode().split("\n")


def designs(path):
    return [line for line in lines_of(path) if line and not line.startswith(">")]


def strands_back(truth, path):
    found = set(lines_of(path)[1::4])
    return sum(strand in found or opposite(strand) in found for strand in truth)


def write_pool(count=30, length=120, primers=("", "")):
    draw = random.Random(1)
    inserts = ["".join(draw.choices("ACGT", k=length)) for _ in range(count)]
    Path("pool.txt").write_text("".join(f"{primers[0]}{s}{primers[1]}\n" for s in inserts))
    return inserts


def figures(workflow, *arguments):
    return json.loads(workflow(*arguments, "--json", "-").out)


def test_the_reads_tell_primers_and_length(workflow):
    inserts = write_pool(primers=TRUSEQ)
    workflow("channel", "pool.txt", "-o", "r.fastq", "--preset", "nanopore", "--primers", "truseq")
    assert "truseq" in workflow("select", "r.fastq", "-o", "s.fastq").err
    assert "120 nt" in workflow("consensus", "s.fastq", "-o", "c.fastq").err
    assert strands_back(inserts, "c.fastq") >= 28


def test_read_through_is_cut_without_primers_or_length(workflow):
    inserts = write_pool()
    reads = "".join(f"{s}{TRUSEQ[1]}{'G' * 59}\n" for s in inserts) + "G" * 200 + "\n"
    report = workflow("select", "-", "-o", "-", "--json", "j", stdin=reads.encode())
    assert report.out.split("\n")[1::4] == inserts
    assert json.loads(Path("j").read_text())["dropped"]["poly_g"] == 1


def test_two_files_are_a_pair_unless_told_otherwise(workflow):
    inserts = write_pool()
    Path("a").write_text("".join(s[:80] + "\n" for s in inserts))
    Path("b").write_text("".join(opposite(s)[:80] + "\n" for s in inserts))
    assert figures(workflow, "select", "a", "b", "-o", "s", "--length", 120)["reads"] == 30
    assert lines_of("s")[1::4] == inserts
    assert figures(workflow, "select", "a", "b", "-o", "s", "--unpaired")["reads"] == 60
    assert figures(workflow, "select", "a", "b", "a", "-o", "s")["reads"] == 90
    Path("b").write_text(inserts[0] + "\n")
    assert "--unpaired" in workflow("select", "a", "b", "-o", "new", status=1).err
    assert not Path("new").exists()


def test_wrong_primers_get_advice_and_an_empty_file_that_flows_on(workflow):
    write_pool()
    done = workflow("select", "pool.txt", "-o", "s.gz", "--primers", "truseq", "--length", 120)
    assert "no_primer" in done.err and "check --primers" in done.err
    assert figures(workflow, "consensus", "s.gz", "-o", "c")["clusters"] == 0


@pytest.mark.parametrize("command", ["select", "consensus"])
def test_an_input_is_never_overwritten(workflow, command):
    inserts = write_pool()
    workflow(command, "pool.txt", "-o", "pool.txt", status=2)
    assert designs("pool.txt") == inserts


def test_clusters_name_every_read_and_max_reads_limits_each(workflow):
    inserts = write_pool(count=2)
    reads = [*[inserts[0]] * 5, *[opposite(inserts[1])] * 3, "ACGT"]
    Path("r.fa").write_text("".join(f">r{i} more\n{s}\n" for i, s in enumerate(reads)))
    workflow("consensus", "r.fa", "-o", "c", "--clusters", "t", "--max-reads", 4)
    assert lines_of("c")[1::4] == [inserts[0], opposite(inserts[1])]
    assert [line.split()[1] for line in lines_of("c")[0:8:4]] == ["reads=4", "reads=3"]
    clusters = [*["c1"] * 5, *["c2"] * 3, "-"]
    assert lines_of("t")[:-1] == [f"r{i}\t{cluster}" for i, cluster in enumerate(clusters)]


@pytest.mark.parametrize("method", ["beam", "vote"])
def test_given_groups_keep_their_order_and_their_first_reads(workflow, method):
    a, b = write_pool(count=2)
    Path("g").write_text(f"====\n{a}\n{b}\n{b}\n====\n====\n{b}\n")
    workflow("consensus", "g", "-o", "c", "--clustered", "--max-reads", 1, "--method", method)
    assert lines_of("c")[1::4] == [a, "", b]


def test_order_and_threads_change_no_byte_and_a_model_can_be_reused(workflow):
    inserts = write_pool()
    workflow("channel", "pool.txt", "-o", "r", "--preset", "nanopore", "--depth", 12)
    workflow("select", "r", "-o", "s", "--length", 120)
    lines = lines_of("s")
    records = ["\n".join(["@x", *lines[at + 1 : at + 4], ""]) for at in range(0, len(lines) - 1, 4)]
    Path("backwards").write_text("".join(reversed(records)))
    workflow("consensus", "s", "-o", "c1", "--threads", 1, "--save-model", "m.json")
    workflow("consensus", "backwards", "-o", "c7", "--threads", 7)
    assert Path("c1").read_bytes() == Path("c7").read_bytes()
    workflow("consensus", "s", "-o", "c", "--model", "m.json")
    assert strands_back(inserts, "c") >= 27
    workflow("consensus", "s", "-o", "m.json", "--model", "m.json", status=2)


@pytest.mark.parametrize("depth", [1, 3])
@pytest.mark.parametrize("codec", ["jpegdna", "goldman", "goldman-fixed", "paircode"])
def test_without_noise_every_strand_of_a_flat_input_comes_back(workflow, codec, depth):
    picture = b"P6 384 256 255\n" + bytes([200, 120, 40]) * 384 * 256
    name = "flat.ppm" if codec == "jpegdna" else "zeros.bin"
    Path(name).write_bytes(picture if codec == "jpegdna" else bytes(12_000))
    workflow("encode", name, "-o", "pool.fasta", "--codec", codec)
    pool = designs("pool.fasta")
    reads = [
        s if (i + copy) % 2 else opposite(s) for i, s in enumerate(pool) for copy in range(depth)
    ]
    selected = workflow("select", "-", "-o", "-", stdin="\n".join(reads).encode()).stdout
    workflow("consensus", "-", "-o", "c", stdin=selected)
    assert strands_back(pool, "c") == len(pool)


@pytest.mark.parametrize(("rate", "least"), [(0.2, 60), (0.25, 54)])
def test_defaults_cope_with_a_quarter_of_the_bases_wrong(workflow, rate, least):
    inserts = write_pool(count=60, length=150)
    workflow(
        "channel", "pool.txt", "-o", "r", "--preset", "plain", "--set", f"channel.error_rate={rate}"
    )
    assert figures(workflow, "select", "r", "-o", "s", "--length", 150)["reads_selected"] == 1800
    workflow("consensus", "s", "-o", "c", "--length", 150)
    assert strands_back(inserts, "c") >= least


@pytest.mark.parametrize(
    ("name", "least"),
    [("deposition_1000", 820), ("electrochemical_1000", 795), ("electrochemical_10", 715)],
)
def test_eth_reads(workflow, data, name, least):
    report = figures(workflow, "consensus", data / f"reads/eth/{name}_copies.txt.gz", "-o", "c")
    assert report["length_nt"] == 129 and report["clusters"] <= 823 * 1.1
    truth = designs(data / "reads/eth/designs.fasta")
    assert strands_back(truth, "c") >= least
    lines = lines_of("c")
    claims = [float(header.split("confidence=")[1].split()[0]) for header in lines[:-1:4]]
    sure = [
        found in truth for found, claim in zip(lines[1::4], claims, strict=True) if claim >= 0.99
    ]
    assert sum(sure) >= 0.985 * len(sure) > 500


def test_raw_illumina_reads_go_through_the_selector(workflow, data):
    layout = ["--length", 150, "--primers", STANFORD_PRIMERS]
    workflow("select", data / "reads/stanford/reads.fastq.gz", "-o", "s", *layout)
    workflow("consensus", "s", "-o", "c", *layout)
    inserts = [strand[25:-25] for strand in designs(data / "reads/stanford/designs.fasta.gz")]
    assert len(set(inserts) & set(lines_of("c")[1::4])) >= 11_600


def test_raw_nanopore_reads_are_mostly_kept_and_all_counted(workflow, data):
    reads = data / "reads/nanopore-raw/reads.fastq.gz"
    report = figures(workflow, "select", reads, "-o", "s", "--primers", NEXTERA_PRIMERS)
    assert report["reads_selected"] + sum(report["dropped"].values()) == 3014
    assert report["reads_selected"] > 0.9 * 3014
    assert 0.4 < report["turned"] / report["reads_selected"] < 0.6
