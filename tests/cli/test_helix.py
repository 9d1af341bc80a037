"""The helix codec as its users meet it, and the pools that every release must decode."""

import hashlib
import json
import random
import re
from pathlib import Path

import helix_reference
import pytest
from runs import config, rows

POOLS = Path(__file__).parents[1] / "codec/pools/helix"
TEXT = b"DNA outlives programs. " * 6
# The pool, the id and the content. Never write these again: add new ones beside them.
KEPT = {
    "1-open": (0, TEXT),
    "1-open-empty": (0, b""),
    "1-open-run-1": (126, TEXT),
    "1-sealed-run-2": (9999, TEXT),
    "1-tree": (0, TEXT),
    "1-tree-lean": (127, TEXT),
    "1-tree-blocks": (300, TEXT),
}


def strands(path):
    return [line for line in Path(path).read_text().splitlines() if not line.startswith(">")]


def write_strands(lines, path="strands.txt"):
    Path(path).write_text("".join(line + "\n" for line in lines))
    return path


@pytest.fixture
def encode(workflow):
    def run(source, *options, pool="pool.fasta"):
        done = workflow("encode", source, "-o", pool, "--codec", "helix", "--json", "-", *options)
        return json.loads(done.out)

    return run


@pytest.fixture
def file(workflow):
    Path("file.bin").write_bytes(random.Random(1).randbytes(3000))
    return Path("file.bin")


@pytest.mark.parametrize("name", KEPT)
def test_kept_pools_decode(workflow, name):
    workflow("decode", POOLS / f"{name}.fasta", "-o", "out.bin")
    assert Path("out.bin").read_bytes() == KEPT[name][1]


def test_a_kept_picture_between_primers_decodes(workflow):
    workflow("decode", POOLS / "1-picture.fasta", "-o", "out.avif")
    assert hashlib.sha256(Path("out.avif").read_bytes()).hexdigest().startswith("a7495887c1393f30")
    workflow("decode", POOLS / "1-picture.fasta", "-o", "out.png")
    assert Path("out.png").read_bytes()[16:24] == bytes([0, 0, 0, 16, 0, 0, 0, 8])


@pytest.mark.parametrize("name", KEPT)
def test_the_format_page_is_enough_to_decode_with_and_without_parity(workflow, name):
    file_id, content = KEPT[name]
    pool = strands(POOLS / f"{name}.fasta")
    left = pool if "open" in name else pool[2:]
    assert helix_reference.decode(left, file_id) == content
    workflow("decode", write_strands(left), "-o", "out.bin")
    assert Path("out.bin").read_bytes() == content


def test_todays_pools_follow_the_format_page(encode, file):
    encode(file, "--bits-per-nt", "max")
    assert helix_reference.decode(strands("pool.fasta")) == file.read_bytes()


@pytest.mark.parametrize("source", ["avif", "jxl", "jpeg2000", "jpeg", "lossless", "raw"])
def test_a_picture_of_one_pixel_comes_back_from_each_source(workflow, encode, source):
    Path("dot.ppm").write_bytes(b"P6\n1 1\n255\n\x80\x80\x80")
    encode("dot.ppm", "--set", f"codec.source={source}")
    workflow("decode", "pool.fasta", "-o", "out.png")
    scores = json.loads(workflow("metrics", "dot.ppm", "out.png", "--json", "-").out)
    assert scores["psnr_y"] > 35


def test_a_rate_is_met_from_below_with_protection_and_primers(workflow, encode):
    figures = encode("sample:smooth", "--rate", 0.4, "--primers", "truseq")
    assert 0.36 <= figures["nt_per_pixel"] <= 0.4
    workflow("check", "pool.fasta")
    workflow("decode", "pool.fasta", "-o", "out.bin")
    assert Path("out.bin").read_bytes()[4:12] == b"ftypavif"


def test_a_failure_gives_the_counts_and_no_file(workflow, encode, file):
    encode(file)
    left = strands("pool.fasta")[:40] + ["ACGT" * 50] * 3
    done = workflow("decode", write_strands(left), "-o", "out.bin", status=3)
    assert int(re.search(r"needed (\d+) strands, found 40, rejected 3", done.err)[1]) > 40
    assert not Path("out.bin").exists()


def test_files_share_a_pool_with_each_other_and_with_an_anchor(workflow, encode, file):
    Path("zeros.bin").write_bytes(bytes(500))
    encode(file, "--id", 1, "--bits-per-nt", "max", pool="1.fasta")
    encode("zeros.bin", "--id", 200, pool="200.fasta")
    workflow("encode", file, "-o", "2.fasta", "--codec", "goldman", "--id", 2)
    pool = write_strands(strands("1.fasta") + strands("2.fasta") + strands("200.fasta"))
    for file_id, stored in [(1, file), (2, file), (200, Path("zeros.bin"))]:
        workflow("decode", pool, "--id", file_id, "-o", f"{file_id}.bin")
        assert Path(f"{file_id}.bin").read_bytes() == stored.read_bytes()


@pytest.mark.parametrize(
    "setting, named",
    [
        ("codec.bits_per_nt=1.99", "codec.bits_per_nt"),
        ("codec.bits_per_nt=most", "or max"),
        ("codec.inner_rate=0.1", "codec.inner_rate"),
        ("constraints.max_hairpin_stem_nt=2", "constraints.max_hairpin_stem_nt"),
        ("strand.length_nt=350", "constraints.max_length_nt"),
    ],
)
def test_impossible_settings_are_refused_by_name(workflow, file, setting, named):
    done = workflow("encode", file, "-o", "p.fasta", "--codec", "helix", "--set", setting, status=2)
    assert named in done.err


def test_the_prior_decodes_single_reads_knowing_only_the_rate(workflow, encode):
    encode("random:600", "--bits-per-nt", 0.75)
    noise = ["--preset", "plain", "--set", "channel.error_rate=0.02", "--depth", 1]
    workflow("channel", "pool.fasta", "-o", "reads.fastq", *noise)
    workflow("consensus", "reads.fastq", "-o", "c.fastq", "--codec", "helix", "--bits-per-nt", 0.75)
    pool = set(strands("pool.fasta"))
    assert len(pool & set(strands("c.fastq"))) >= 0.95 * len(pool)


def test_the_default_rate_survives_the_presets_at_ten_reads(workflow):
    text = """\
inputs: [random:1, random:700]
codec: {name: helix}
channel: {sequencing: {depth: 10}}
sweep: {channel.preset: [high-fidelity, low-fidelity, nanopore]}
"""
    workflow("run", config(text), "--out", "run")
    assert [row["status"] for row in rows("run")] == ["exact"] * 6
