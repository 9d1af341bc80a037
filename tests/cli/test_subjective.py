"""subjective prepare and analyze. All votes here are simulated."""

import csv
import json
import statistics
from itertools import pairwise
from pathlib import Path

import plain_png
import pytest
from studies import read_key, read_published, write_pair_list, write_simulated_votes


def prepare(workflow, material, *options, out="study", status=0):
    return workflow("subjective", "prepare", material, "--out", out, *options, status=status)


def table(name):
    return list(csv.DictReader(Path("study/analysis", name).read_text().splitlines()))


def pixels(path):
    content = Path(path).read_bytes()
    return (plain_png.to_pnm(content) if str(path).endswith(".png") else content).split(b"\n", 1)[1]


def test_the_site_tells_nothing_and_the_key_tells_all(workflow):
    assert "study/site" in prepare(workflow, write_pair_list(3, 2, (12, 8))).out
    key, published = read_key(), read_published()
    for item in key["items"]:
        pair = key["pairs"][item["pair"]]
        assert pixels(f"study/site/pictures/{pair['reference_file']}") == pixels(item["reference"])
        assert pixels(f"study/site/pictures/{pair['decoded_file']}") == pixels(item["decoded"])

    shown = published["training"] + published["pairs"]
    files = [path.read_bytes() for path in Path("study/site/pictures").iterdir()]
    assert len(set(files)) == len({name for pair in shown for name in pair["pictures"]}) == 18
    assert len({len(file) for file in files}) == 1
    assert all(pair["pictures"] == sorted(pair["pictures"]) for pair in shown)
    assert published["pairs"] == sorted(published["pairs"], key=lambda pair: pair["id"])
    for path in Path("study/site").rglob("*.*"):
        for secret in (b"reference", b"original", b"decoded", b"lossy", b"truncation"):
            assert secret not in path.read_bytes(), path


def test_a_seed_repeats_a_study_and_none_is_overwritten(workflow):
    pairs = write_pair_list(2, 2)
    for out, options in {"a": ["--seed", 5], "b": ["--seed", 5], "c": [], "d": []}.items():
        prepare(workflow, pairs, *options, "--set", "metrics=none", out=out)
    assert read_published("a") == read_published("b")
    assert len({read_key(out)["study"] for out in "acd"}) == 3
    assert "holds a study" in prepare(workflow, pairs, out="a", status=2).err


@pytest.mark.parametrize("rows", [(1, 2, 3, 4, 5, 6), (1, 3, 5), (2, 3, 4), (1, 2, 3, 5, 6)])
def test_training_spans_the_range_and_never_repeats_a_content(workflow, rows):
    lines = Path(write_pair_list(2, 3, (12, 8))).read_text().splitlines()
    Path("some.csv").write_text("\n".join(lines[row] for row in (0, *rows)))
    prepare(workflow, "some.csv")
    published = read_published()
    contents = [pair["content"] for pair in published["training"]]
    scored = [pair["content"] for pair in published["pairs"]]
    contents += [content for content in set(scored) if 2 * scored.count(content) > len(scored)]
    assert all(first != second for first, second in pairwise(contents))

    def level(pair):
        first, second = (pixels(f"study/site/pictures/{name}") for name in pair["pictures"])
        return max(a ^ b for a, b in zip(first, second, strict=True)).bit_length()

    assert {level(pair) for pair in published["training"]} >= {1, 3}
    assert len(published["training"]) >= 3


def test_impossible_material_is_refused_with_what_is_missing(workflow):
    lines = Path(write_pair_list(2, 4)).read_text().splitlines()
    Path("small.ppm").write_bytes(b"P6 1 1 255\nabc")
    cases = {
        "4 of the 5 pairs show original0.ppm, so it would come twice in a row; add at least 2": (
            lines[:6]
        ),
        "training takes 3 different pairs": [lines[0], lines[1], lines[5], lines[5]],
        "bad.csv:3: there is no picture 'gone.png'": [*lines[:2], "original0.ppm,gone.png"],
        "a pair must have one size": ["original0.ppm;small.ppm"],
        "bad.csv:1: this is no list of pairs": ["a,b,c"],
    }
    for message, content in cases.items():
        Path("bad.csv").write_text("\n".join(content))
        assert message in prepare(workflow, "bad.csv", status=1).err
        assert not Path("study").exists()


def test_a_run_gives_its_conditions_rates_and_failures(workflow):
    write_pair_list(2, 1)
    Path("run.yaml").write_text(
        "inputs: [original0.ppm, original1.ppm]\ntrials: 2\nmetrics: [psnr_y]\n"
        "codec: {name: goldman}\nchannel: {preset: none, sequencing: {depth: 1}}\n"
        "sweep: {codec.quality: [10, 60], channel.synthesis.dropout: [0, 1]}\n"
    )
    workflow("run", "run.yaml", "--out", "bare")
    assert "--keep" in prepare(workflow, "bare", status=1).err
    workflow("run", "run.yaml", "--out", "run", "--keep")
    figures = json.loads(prepare(workflow, "run", "--json", "-").out)
    assert (figures["pairs"], figures["repeated_rows"], figures["failed_rows"]) == (4, 4, 8)
    write_simulated_votes(read_key(), "one", [40, 10, 50, 20])
    workflow("subjective", "analyze", "study", "votes")
    results = csv.DictReader(Path("run/results.csv").read_text().splitlines())
    for row, result in zip(table("scores.csv"), results, strict=True):
        assert (row["point"], row["dmos"] == "") == (result["point"], result["status"] == "failed")
        assert float(row["nt_per_pixel"]) == pytest.approx(float(result["nt_per_pixel"]), rel=1e-5)
        assert f"quality={result['codec.quality']}" in row["condition"]

    where = ["--where", "trial=2", "--where", "channel.synthesis.dropout=0.0"]
    prepare(workflow, "run", *where, "--training", "run", out="part")
    assert [item["trial"] for item in read_key("part")["items"]] == ["2"] * 4
    Path("original0.ppm").write_bytes(Path("original1.ppm").read_bytes())
    assert "changed since the run" in prepare(workflow, "run", out="late", status=1).err


def test_scores_match_the_standard_library_without_the_erratic_observer(workflow):
    prepare(workflow, write_pair_list(3, 4))
    key = read_key()
    truth = [12 * (index % 4) + 3 * (index // 4) + (index * 7) % 5 for index in range(12)]
    steady = [[t + (o * 7 + i * 4) % 15 - 7 for i, t in enumerate(truth)] for o in range(15)]
    erratic = [t + (13 if i % 2 else -13) for i, t in enumerate(truth)]
    for observer, differences in enumerate(steady):
        write_simulated_votes(key, f"steady{observer}", differences)
    planted = write_simulated_votes(key, "erratic", erratic)

    figures = json.loads(workflow("subjective", "analyze", "study", "votes", "--json", "-").out)
    assert (figures["observers"], figures["rejected"]) == (15, [str(planted)])
    assert not any("BT.500" in warning for warning in figures["warnings"])
    rows = table("scores.csv")
    for row, scores, odd in zip(rows, zip(*steady, strict=True), erratic, strict=True):
        assert float(row["dmos"]) == pytest.approx(statistics.mean(scores), abs=1e-6)
        assert float(row["ci95"]) == pytest.approx(1.96 * statistics.stdev(scores) / 15**0.5)
        assert float(row["dmos_unscreened"]) == pytest.approx(statistics.mean([*scores, odd]))
        assert row["simulated_observers"] == "16"
    means = [statistics.mean(differences[1::4]) for differences in steady]
    second = table("conditions.csv")[1]
    assert float(second["dmos"]) == pytest.approx(statistics.mean(means))
    assert float(second["ci95"]) == pytest.approx(1.96 * statistics.stdev(means) / 15**0.5)

    psnr = [float(row["psnr_y"]) for row in rows]
    ranks = [[sorted(v).index(x) + v.count(x) / 2 for x in v] for v in (psnr, truth)]
    found = figures["correlations"]["psnr_y"]
    assert found["pearson"] == pytest.approx(statistics.correlation(psnr, truth))
    assert found["spearman"] == pytest.approx(statistics.correlation(*ranks))
    page = Path("study/analysis/report.html").read_text()
    assert "<svg" in page
    assert "DSCQS results (simulated votes)" in page


def test_bare_pairs_are_charted_by_condition(workflow):
    lines = Path(write_pair_list(2, 2)).read_text().splitlines()[1:]
    Path("bare.csv").write_text("\r\n".join("\t".join(line.split(",")[:2]) for line in lines))
    prepare(workflow, "bare.csv", "--set", "metrics=none", "--completion-code", "C1")
    assert read_published()["completionCode"] == "C1"
    write_simulated_votes(read_key(), "one", [10, 20, 30, 40])
    workflow("subjective", "analyze", "study", "votes")
    assert table("conditions.csv")[1]["condition"] == "lossy0-2.ppm"
    assert "Score by condition" in Path("study/analysis/report.html").read_text()


def test_two_codecs_with_a_condition_of_one_name_are_told_apart(workflow):
    write_pair_list(2, 2)
    rows = [f"original{n}.ppm,lossy{n}-{k}.ppm,codec{k},low" for n in (0, 1) for k in (1, 2)]
    Path("named.csv").write_text("\n".join(["reference,decoded,codec,condition", *rows]))
    prepare(workflow, "named.csv", "--set", "metrics=none")
    write_simulated_votes(read_key(), "one", [10, 20, 30, 40])
    workflow("subjective", "analyze", "study", "votes")
    scores = {row["condition"]: float(row["dmos"]) for row in table("conditions.csv")}
    assert scores == {"codec1 low": 20, "codec2 low": 30}
    assert {row["condition"] for row in table("scores.csv")} == set(scores)


def test_a_missing_argument_is_named(workflow):
    assert "--out is missing" in workflow("subjective", "prepare", "run", status=2).err
    assert "votes are missing" in workflow("subjective", "analyze", "study", status=2).err


def test_faulty_votes_files_are_named_and_left_out(workflow):
    prepare(workflow, write_pair_list(2, 2))
    key = read_key()
    good = write_simulated_votes(key, "=<b>good", [10, 20, 30, 40]).read_text()
    votes = json.loads(good) | {"observer": "other"}
    faulty = {
        "twice.json": (good, "a duplicate"),
        "short.json": (json.dumps(votes | {"votes": votes["votes"][1:]}), "incomplete"),
        "cut.json": (good[:99], "incomplete"),
        "foreign.json": (json.dumps(votes | {"study": "0123"}), "from another study"),
        "range.json": (json.dumps(votes).replace("70.0", "170"), "damaged"),
        "kind.json": (json.dumps(votes | {"votes": [1]}), "damaged"),
        "deep.json": ("[" * 100_000, "not a votes file"),
    }
    for name, (content, _) in faulty.items():
        Path("votes", name).write_text(content)
    done = workflow("subjective", "analyze", "study", "votes")
    for name, (_, reason) in faulty.items():
        assert f"{name}: left out, {reason}" in done.err
    assert "Only 1 of the 15 observers" in done.err
    assert [float(row["dmos"]) for row in table("scores.csv")] == [10, 20, 30, 40]
    assert table("observers.csv")[0]["observer"] == "'=<b>good"
    assert "<b>good" not in Path("study/analysis/report.html").read_text()
    workflow("subjective", "analyze", "study", "votes/cut.json", status=1)
    workflow("subjective", "analyze", "study", "votes", "--out", "study/site/results", status=2)
