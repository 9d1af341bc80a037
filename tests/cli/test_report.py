"""report.html and the files beside it."""

import csv
import itertools
import json
import math
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from browser import browser, console_errors  # noqa: F401

HOSTILE = '<img src=x onerror="document.title=1">&amp;'
RATES = [0.3, 0.45, 0.6]
CONFIG = {
    "name": "small",
    "inputs": ["sample:smooth", "sample:edges"],
    "channel": {"preset": "none", "sequencing": {"depth": 1}},
    "consensus": {"method": "vote"},
    "metrics": ["psnr_y", "ms_ssim"],
    "experiments": [
        {
            "name": HOSTILE,
            "sweep": {"codec.name": ["goldman", "paircode"], "codec.rate_nt_per_pixel": RATES},
        },
        {
            "name": "dropout",
            "codec": {"name": "paircode", "quality": 20},
            "trials": 2,
            "sweep": {"channel.synthesis.dropout": [0, 0.02, 1], "strand.length_nt": [100, 200]},
        },
    ],
}


@pytest.fixture(scope="module")
def finished(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "small.yaml").write_text(json.dumps(CONFIG))
    command = [program, "run", "small.yaml", "--out", "run", "--keep"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "run"


def read_csv(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def run_with_rows(finished, swept_keys, rows):
    """A run folder whose results are the given rows, so that their figures are known."""
    shutil.copytree(finished, "made", ignore=shutil.ignore_patterns("points", "charts"))
    facts = json.loads(Path("made/run.json").read_text())
    facts["experiments"] = [facts["experiments"][0] | {"name": "made", "swept_keys": swept_keys}]
    facts["points"] = len(rows)
    Path("made/run.json").write_text(json.dumps(facts))
    columns = list(read_csv(finished / "results.csv")[0])
    columns += [key for key in swept_keys if key not in columns]
    with open("made/results.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        usual = {"experiment": "made", "status": "exact"}
        writer.writerows(usual | {"point": f"p{n}"} | row for n, row in enumerate(rows))
    return Path("made")


def halving_curves():
    """Codec b needs half the nucleotides of codec a at every quality."""
    return [
        {
            "input": "picture",
            "codec": codec,
            "codec.quality": step,
            "nt_per_pixel": scale * 2**step,
            "psnr_y": 25 + 3 * step,
        }
        for codec, scale in (("a", 0.2), ("b", 0.1))
        for step in range(4)
    ]


def test_the_page_stands_alone_and_names_stay_text(finished, browser, tmp_path):  # noqa: F811
    shutil.copy(finished / "report.html", tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    facts = browser.execute_script("""
        const all = selector => [...document.querySelectorAll(selector)];
        return {
          headings: all('h2, h3').map(heading => heading.textContent),
          pictures: all('img').map(image => image.naturalWidth),
          deadLinks: all('nav a').filter(link => !document.querySelector(link.hash)).length,
          overflow: document.documentElement.scrollWidth - innerWidth,
          opening: all('p').slice(0, 3).map(paragraph => paragraph.textContent).join(' '),
        };""")
    assert console_errors(browser) == []
    assert browser.title.endswith("small")
    expected = {HOSTILE, "BD-rate", "Exact decodes", "Pictures", "Losses", "Compliance", "Time"}
    assert expected <= set(facts["headings"])
    assert len(facts["pictures"]) > 10
    assert set(facts["pictures"]) == {384}
    assert facts["deadLinks"] == 0
    assert facts["overflow"] <= 0
    failed = sum(row["status"] == "failed" for row in read_csv(finished / "results.csv"))
    assert failed >= 8
    assert f"{failed} failed" in facts["opening"]
    assert "All 12 decodes were exact" in facts["opening"]


def test_charts_are_files_with_labelled_axes(finished):
    texts = {
        path.name: " ".join(ElementTree.parse(path).getroot().itertext())
        for path in (finished / "charts").iterdir()
    }
    rate_charts = [text for name, text in texts.items() if "rate-psnr_y" in name]
    assert len(rate_charts) == 3  # Two pictures and their mean.
    assert all("Rate (nt/pixel)" in text and "PSNR-Y (dB)" in text for text in rate_charts)
    assert "Strand length (nt)" in texts["dropout-exact-strand.length_nt.svg"]
    assert "4 failed" in texts["dropout-map-channel.synthesis.dropout-strand.length_nt.svg"]


def test_the_report_is_made_again_to_the_byte(workflow, finished):
    shutil.copytree(finished, "copy", ignore=shutil.ignore_patterns("report.html", "points"))
    workflow("report", "copy")
    assert Path("copy/report.html").read_bytes() == (finished / "report.html").read_bytes()


@pytest.mark.parametrize(("anchor", "percent"), [("a", -50), ("b", 100)])
def test_half_the_rate_is_minus_50_percent(workflow, finished, anchor, percent):
    folder = run_with_rows(finished, ["codec.name", "codec.quality"], halving_curves())
    workflow("report", folder, "--anchor", anchor)
    rows = read_csv(folder / "bd_rate.csv")
    assert [(row["anchor"], float(row["bd_rate_percent"])) for row in rows] == [
        (anchor, percent)
    ] * 3
    assert {row["experiment"] for row in rows} == {"made"}
    assert f"{percent:+.1f}%" in (folder / "report.html").read_text()
    assert "one of a; b" in workflow("report", folder, "--anchor", "c", status=2).err


def test_one_failed_trial_is_not_averaged_away(workflow, finished):
    rows = halving_curves()
    rows.append(rows[5] | {"status": "failed", "psnr_y": "", "note": "the index was lost"})
    folder = run_with_rows(finished, ["codec.name", "codec.quality"], rows)
    workflow("report", folder)
    first = read_csv(folder / "bd_rate.csv")[0]
    assert first["bd_rate_percent"] == ""
    assert "fail" in first["note"]
    assert "1 exact, 1 failed" in (folder / "charts/rate-psnr_y.svg").read_text()
    assert "the index was lost" in (folder / "report.html").read_text()


def test_a_sweep_of_rates_opens_with_its_curves(workflow, finished):
    rows = [
        row | {"status": "degraded"} if row["codec"] == "a" else row for row in halving_curves()
    ]
    folder = run_with_rows(finished, ["codec.name", "codec.quality"], rows)
    workflow("report", folder)
    opening = (folder / "report.html").read_text().split("<nav>")[0]
    assert "exact at every value (b). For a, no value of quality setting gave only" in opening
    assert "PSNR-Y against rate" in opening


def test_ten_thousand_rows_make_a_small_page(workflow, finished):
    metrics = ["psnr_y", "psnr_yuv", "vmaf", "vif"]
    rows = [
        {"input": f"picture {picture}", "codec": codec, "codec.quality": step}
        | {"channel.noise_scale": noise / 10, "nt_per_pixel": step / 4}
        | {"status": "exact" if noise < 30 else "degraded"}
        | dict.fromkeys(metrics, 30 + math.log(step) - noise / 10)
        for picture, codec, step, noise in itertools.product(
            range(25), "ab", (1, 2, 3, 4), range(50)
        )
    ]
    folder = run_with_rows(finished, ["codec.name", "codec.quality", "channel.noise_scale"], rows)
    workflow("report", folder)
    page = (folder / "report.html").read_text()
    assert "10,000 rows" in page
    assert "exact up to 2.9 (a)" in page
    assert len(page) < 3_000_000


def test_runs_without_pictures_or_decodes_are_compared(workflow):
    Path("raw.yaml").write_text(
        "inputs: [random:500]\ncodec: {name: paircode}\nchannel: {preset: none}\n"
        "sweep: {strand.length_nt: [100, 200]}\n"
    )
    workflow("run", "raw.yaml", "--out", "whole")
    workflow("run", "raw.yaml", "--out", "early", "--until", "channel")
    assert "No row was taken as far as decoding" in Path("early/report.html").read_text()
    workflow("report", "whole", "early", "--out", "both")
    page = Path("both/report.html").read_text()
    assert "The runs whole and early stored random:500 with paircode, in 4 rows" in page
    assert "<img" not in page


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [(",", ";", "no column point"), (",made,", ",renamed,", "no experiment 'renamed'")],
)
def test_results_that_were_edited_leave_the_page_alone(workflow, finished, old, new, message):
    folder = run_with_rows(finished, ["codec.name", "codec.quality"], halving_curves())
    results = folder / "results.csv"
    results.write_text(results.read_text().replace(old, new))
    assert message in workflow("report", folder, status=1).err
    assert (folder / "report.html").read_bytes() == (finished / "report.html").read_bytes()


def test_a_name_in_latin_1_keeps_its_rows(program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.yaml").write_bytes(b"name: caf\xe9\ninputs: [random:50]\ncodec: {name: paircode}\n")
    subprocess.run([program, "run", "old.yaml", "--out", "old"], check=True, capture_output=True)
    assert "stored random:50 with paircode, in 1 row" in Path("old/report.html").read_text()


def test_a_replay_claims_only_what_it_knows(workflow):
    Path("own.yaml").write_text("codec: {name: paircode, quality: 20}\nmetrics: none\n")
    workflow("encode", "sample:smooth", "-c", "own.yaml", "-o", "pool.fasta")
    lines = Path("pool.fasta").read_text().splitlines()
    strands = len(lines) // 2
    Path("reads.fasta").write_text("\n".join(lines[:-4]))
    replay = ["run", "own.yaml", "--from", "select", "--replay", "reads.fasta"]

    workflow(*replay, "--out", "blind")
    page = Path("blind/report.html").read_text()
    assert "This run replayed a file with paircode, in 1 row" in page
    assert f"made {strands - 2} clusters of {strands - 2} selected reads" in page
    for absent in ("unset", "<h4>", "The channel", "The inputs"):
        assert absent not in page

    workflow(*replay, "--out", "known", "--input", "sample:smooth")
    lost = f"lost: 2 ({2 / strands:.1%}) in an unknown stage."
    assert lost in Path("known/report.html").read_text()


def test_a_submission_has_the_committees_names(workflow, finished):
    workflow("report", finished, "--submission", "in", "--anchor", "mistyped", status=2)
    workflow("report", finished, "--submission", "in")
    rows = read_csv("in/summary.csv")
    assert rows[0]["pool"].endswith("/goldman/bit/goldman_smooth_030.fasta")
    assert rows[0]["decoded"].endswith("/goldman/rec/goldman_smooth_384x256_8bit_sRGB_030.png")
    assert len({row["pool"] for row in rows}) == len(rows) == 36
    for row in rows:
        kept = finished / "points" / row["point"]
        assert Path("in", row["pool"]).read_bytes() == (kept / "pool.fasta").read_bytes()
        assert bool(row["decoded"]) == (kept / "decoded.png").exists()
    assert "not empty" in workflow("report", finished, "--submission", "in", status=2).err
