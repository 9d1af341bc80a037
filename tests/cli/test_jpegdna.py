"""The Benchmark Codec against the reference's vectors, its kept pools, and frequency files."""

import csv
import json
import random
from pathlib import Path

import pytest

KEPT_POOLS = sorted((Path(__file__).parents[1] / "codec/pools/jpegdna").glob("*.fasta"))
REVISION_A = [
    *(f"gray_{case}" for case in ("21x13_fine", "32x24", "32x24_default", "flat_8x8")),
    "gray_zero_runs_48x8",
    *(f"rgb{sampling}_37x27" for sampling in (411, 420, 422, 440, 444)),
    *(f"rgb422_48x32{case}" for case in ("", "_default", "_illumina")),
]
REVISION_B = ["gray_32x24_revB", "rgb422_48x32_revB", "transcode_48x32"]


@pytest.fixture
def vectors(data):
    return data / "benchmark-codec"


def strands(path):
    return Path(path).read_text().splitlines()[1::2]


def suffix(case):
    return ".pgm" if case.startswith("gray") else ".ppm"


def frequencies_for(case, vectors):
    name = vectors / "default_frequencies.json" if "default" in case else "image"
    return "--set", f"codec.frequencies={name}"


def body(strand, primers):
    insert = strand[26:-21] if primers else strand
    return insert[-76:-1] + insert[1:-85]


def encode_vector(workflow, vectors, case):
    settings = json.loads((vectors / f"{case}.json").read_text())
    workflow(
        *("encode", vectors / (case + suffix(case)), "-o", "pool.fasta"),
        *(
            "--quality",
            settings["alpha"],
            "--primers",
            "small-rna" if settings["primer"] else "none",
        ),
        *("--set", f"codec.sampling={settings['sampling'] or '4:2:2'}"),
        *frequencies_for(case, vectors),
    )
    return settings


@pytest.mark.parametrize("case", REVISION_A)
def test_the_pool_is_the_references_but_for_padding(workflow, vectors, case):
    settings = encode_vector(workflow, vectors, case)
    pairs = zip(strands("pool.fasta"), strands(vectors / f"{case}.fasta"), strict=True)
    for (ours, theirs), padding in zip(pairs, settings["padding_per_oligo"], strict=True):
        if padding:
            ours, theirs = (body(s, settings["primer"])[:-padding] for s in (ours, theirs))
        assert ours == theirs


@pytest.mark.parametrize("case", REVISION_B[:2])
def test_the_stream_is_that_of_revision_b_too(workflow, vectors, case):
    settings = encode_vector(workflow, vectors, case)
    bodies = (body(strand, None) for strand in strands("pool.fasta"))
    assert "".join(b[15:] for b in bodies if b.startswith("TTGAGGA")).startswith(settings["stream"])


@pytest.mark.parametrize("case", REVISION_A + REVISION_B)
def test_the_references_pool_decodes_to_its_pixels(workflow, vectors, case):
    pool = strands(vectors / f"{case}.fasta")
    random.Random(1).shuffle(pool)
    output = "out" + suffix(case)
    workflow(
        "decode", "-", "-o", output, *frequencies_for(case, vectors), stdin="\n".join(pool).encode()
    )
    assert Path(output).read_bytes() == (vectors / f"{case}.decoded{suffix(case)}").read_bytes()


def test_revision_b_outlives_a_lost_strand_of_its_tables(workflow, vectors):
    pool = strands(vectors / "rgb422_48x32_revB.fasta")
    pool.remove(next(strand for strand in pool if body(strand, None).startswith("GGTGTTC")))
    done = workflow("decode", "-", "-o", "out.ppm", stdin="\n".join(pool).encode(), status=3)
    assert "tables is guessed" in done.err
    assert Path("out.ppm").read_bytes() == (vectors / "rgb422_48x32_revB.decoded.ppm").read_bytes()


def test_rates_agree_with_the_reference_on_photographs(workflow, data, vectors):
    with open(vectors / "kodak.csv", newline="") as file:
        rows = list(csv.DictReader(file))[::4]
    assert len(rows) == 15
    for row in rows:
        photo = data / f"kodak/kodim{int(row['image']):02}.png"
        workflow("encode", photo, "-o", "pool.fasta", "--quality", row["alpha"])
        # Quantiser ties fall by rounding noise in the reference, which moves a few nucleotides.
        assert len(strands("pool.fasta")) == pytest.approx(int(row["n"]), abs=1, rel=0.001)


@pytest.mark.parametrize("case", ["gray_32x24_default", "rgb422_48x32_default"])
def test_a_default_mode_pool_gives_no_picture_without_its_file(workflow, vectors, case):
    workflow("frequencies", "-o", "ours.json")
    for frequencies in ("image", "default", "ours.json"):
        done = workflow(
            *("decode", vectors / f"{case}.fasta", "-o", "out.png"),
            *("--set", f"codec.frequencies={frequencies}"),
            status=3,
        )
        assert "codec.frequencies" in done.err
        assert not Path("out.png").exists()


@pytest.mark.parametrize("pool", KEPT_POOLS, ids=lambda path: path.stem)
def test_pools_of_earlier_releases_decode(workflow, pool):
    (expected,) = pool.parent.glob(f"{pool.stem}.p[gp]m")
    output = "out" + expected.suffix
    workflow("decode", pool, "-o", output, "--set", f"codec.frequencies={pool.parent}/counts.json")
    assert Path(output).read_bytes() == expected.read_bytes()


def test_a_file_of_frequencies_saves_the_count_strands_and_is_needed_again(workflow):
    workflow("frequencies", "sample:textured", "-o", "counts.json")
    workflow("frequencies", "sample:edges", "-o", "other.json")
    with_file = ("--set", "codec.frequencies=counts.json")
    workflow("encode", "sample:textured", "-o", "sent.fasta")
    workflow("encode", "sample:textured", "-o", "file.fasta", *with_file)
    # 33 DC counts of 7 nt and 486 AC counts of 10 nt, in pieces of 171 nt.
    assert len(strands("sent.fasta")) - len(strands("file.fasta")) == 2 + 29

    workflow("decode", "sent.fasta", "-o", "sent.ppm")
    workflow("decode", "file.fasta", "-o", "file.ppm", *with_file)
    assert Path("file.ppm").read_bytes() == Path("sent.ppm").read_bytes()
    assert "name that file" in workflow("decode", "file.fasta", "-o", "no.png", status=3).err
    other = ("--set", "codec.frequencies=other.json")
    assert (
        "other frequencies"
        in workflow("decode", "file.fasta", "-o", "no.png", *other, status=3).err
    )
    assert not Path("no.png").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"gray": nonsense}', "counts.json:2: this is not JSON"),
        ("", "this is not JSON"),
        ("[1]", "gray.freq_dc must be a list of 11"),
        ('{"Y": {"freq_dc": [1, 2]}}', "Y.freq_dc must be a list of 11"),
        (json.dumps({"gray": {"freq_dc": [1] * 11, "freq_ac": [-1] * 162}}), "gray.freq_ac"),
        ('{"version": 2}', "in version 2 of its format, and this program reads version 1"),
        ('{"version": "1"}', "version must be the number 1"),
    ],
)
def test_a_bad_file_of_frequencies_is_refused(workflow, text, message):
    Path("counts.json").write_text(text)
    done = workflow(
        "encode",
        "sample:smooth",
        "-o",
        "pool.fasta",
        "--set=codec.frequencies=counts.json",
        status=1,
    )
    assert message in done.err
    assert not Path("pool.fasta").exists()
