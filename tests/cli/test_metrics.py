"""`workflow metrics`, and the script that fetches VMAF's model."""

import csv
import json
import math
import os
import subprocess
import zipfile
from pathlib import Path

import pytest

NINE = ["psnr_y", "psnr_yuv", "ms_ssim", "iw_ssim", "vmaf", "vif", "psnr_hvs_m", "nlpd", "fsim"]
MODEL = "vmaf_v0.6.1.json"


@pytest.fixture(autouse=True)
def data_home(tmp_path, monkeypatch):
    """Hides any model that the machine has."""
    monkeypatch.delenv("VMAF_MODEL", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    monkeypatch.setenv("XDG_DATA_DIRS", str(tmp_path / "system"))
    return tmp_path / "share"


def picture(path, level=None, width=48, height=44):
    levels = [i * i % 251 if level is None else level for i in range(width * height)]
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_bytes(b"P5 %d %d 255\n" % (width, height) + bytes(levels))
    return path


def constant_model(path, score):
    """A model in libvmaf's format that gives every pair this score."""
    features = ["adm2", "motion2", *(f"vif_scale{scale}" for scale in range(4))]
    model = {
        "feature_names": [f"VMAF_feature_{name}_score" for name in features],
        "slopes": [1] * 7,
        "intercepts": [0] * 7,
        "score_clip": [0, 100],
        "model": f"kernel_type rbf\ngamma 1\ntotal_sv 0\nrho {-score}\nSV\n",
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"model_dict": model}))
    return path


def scores(workflow, *arguments, **options):
    text = workflow("metrics", *arguments, "--json", "-", **options).out
    return json.loads(text, parse_constant=pytest.fail)


def test_equals_the_reference_libraries(workflow, data):
    folder = data / "metrics"
    tables = [
        list(csv.DictReader((folder / name).read_text().splitlines()))
        for name in ("expected.csv", "expected_extra.csv")
    ]
    assert len(tables[0]) >= 14
    for row, extra in zip(*tables, strict=True):
        pair = folder / row["reference"], folder / row["distorted"]
        found = scores(workflow, *pair, "--set", f"vmaf_model={folder / MODEL}")
        for name in [*NINE, "psnr_hvs"]:
            tolerance = {"abs": 0.005} if name == "vmaf" else {"rel": 1e-5, "abs": 1e-9}
            assert found[name] == pytest.approx(float((row | extra)[name]), **tolerance), pair


def test_prints_a_table_with_reasons(workflow):
    table = workflow("metrics", picture("a.pgm", 0), picture("b.pgm", 85)).out
    rows = {line.split()[0]: line.split(maxsplit=2)[1:] for line in table.splitlines()}
    assert rows["psnr_y"] == [f"{20 * math.log10(3):.4f}", "dB"]
    assert rows["ms_ssim"] == ["-", "needs at least 161x161 pixels"]


def test_json_has_null_and_a_reason_for_what_is_undefined(workflow):
    found = scores(workflow, picture("a.pgm", 9), "-", stdin=Path("a.pgm").read_bytes())
    assert found["psnr_y"] == found["psnr_hvs"] == 100
    assert set(found["undefined"]) == {name for name in NINE if found[name] is None}
    assert "constant" in found["undefined"]["vif"]


def test_built_in_pictures_are_large_enough_for_every_metric(workflow):
    found = scores(workflow, "sample:smooth", "sample:edges")
    assert list(found["undefined"]) == ["vmaf"]


def test_computes_only_the_chosen_metrics(workflow):
    pair = picture("a.pgm"), picture("b.pgm", 7)
    for value, expected in [("VIF", ["vif"]), ("[fsim, psnr_y]", ["psnr_y", "fsim"]), ("none", [])]:
        found = scores(workflow, *pair, "--set", f"metrics={value}")
        assert [name for name in found if name in NINE] == expected
    assert "ms_ssim" in workflow("metrics", *pair, "--set", "metrics=msssim", status=2).err
    assert "none" in workflow("metrics", *pair, "--set", "metrics=[none, vif]", status=2).err


def test_refuses_what_cannot_be_compared(workflow):
    error = workflow("metrics", picture("a.pgm"), picture("b.pgm", width=47), status=1).err
    assert "b.pgm: is 47x44 but a.pgm is 48x44" in error
    assert "gone.png" in workflow("metrics", "a.pgm", "gone.png", status=1).err
    assert "two folders" in workflow("metrics", ".", "a.pgm", status=2).err
    assert "standard input" in workflow("metrics", "-", "-", status=2).err
    workflow("metrics", "a.pgm", "a.pgm", "--json", "a.pgm", status=2)
    assert Path("a.pgm").read_bytes().startswith(b"P5")


def test_pairs_folders_by_name(workflow):
    for name, level in [("x/a.pgm", 0), ("y/a.pnm", 85), ("x/b.pgm", 5), ("y/b.pgm", 5)]:
        picture(name, level)
    picture("x/alone.pgm")
    Path("y/notes.txt").write_text("no picture")
    done = workflow("metrics", "x", "y", "--json", "out.json")
    found = json.loads(Path("out.json").read_text())
    assert [(pair["reference"], pair["distorted"]) for pair in found["pairs"]] == [
        ("x/a.pgm", "y/a.pnm"),
        ("x/b.pgm", "y/b.pgm"),
    ]
    assert found["pairs"][0]["psnr_y"] == pytest.approx(20 * math.log10(3))
    assert found["unpaired"] == ["x/alone.pgm"]
    assert "alone.pgm" in done.err
    assert done.err.count("fetch-vmaf-model") == 1

    Path("y/a.pnm").write_bytes(b"P5 48 44 255\ncut")
    damaged, whole = scores(workflow, "x", "y", status=1)["pairs"]
    assert damaged["psnr_y"] is None
    assert whole["psnr_y"] == 100

    picture("x/a.ppm")
    assert "rename" in workflow("metrics", "x", "y", status=1).err
    picture("z/other.pgm")
    assert "no picture has the name" in workflow("metrics", "x", "z", status=1).err


def test_looks_for_the_model_in_order(workflow, tmp_path, data_home, monkeypatch):
    def vmaf(*arguments):
        return scores(workflow, picture("a.pgm"), "a.pgm", *arguments)["vmaf"]

    assert vmaf() is None
    constant_model(tmp_path / "system/vmaf" / MODEL, 10)
    assert vmaf() == 10
    constant_model(data_home / "jdna" / MODEL, 20)
    assert vmaf() == 20
    monkeypatch.setenv("VMAF_MODEL", str(constant_model(tmp_path / "variable.json", 30)))
    assert vmaf() == 30
    constant_model(tmp_path / "key.json", 40)
    assert vmaf("--set", "vmaf_model=key.json") == 40
    assert vmaf("--set", "vmaf_model=gone.json") is None


def test_refuses_a_damaged_model_only_where_it_is_needed(workflow):
    Path("cut.json").write_text('{"model_dict": ')
    arguments = "metrics", picture("a.pgm"), "a.pgm", "--set", "vmaf_model=cut.json"
    assert "cut.json: is no usable VMAF model" in workflow(*arguments, status=1).err
    assert workflow(*arguments, "--set", "metrics=vif").err == ""


@pytest.fixture
def fetch(root, tmp_path):
    """fetch(model) runs the script with pip confined to a folder whose wheel holds `model`."""

    def run(model):
        wheels = tmp_path / "wheels"
        wheels.mkdir(exist_ok=True)
        name = "ffmpeg_quality_metrics-3.13.0"
        if model is not None:
            with zipfile.ZipFile(wheels / f"{name}-py3-none-any.whl", "w") as wheel:
                wheel.writestr(f"ffmpeg_quality_metrics/vmaf_models/{MODEL}", model)
                wheel.writestr(f"{name}.dist-info/WHEEL", "Wheel-Version: 1.0\n")
                metadata = "Metadata-Version: 2.1\nName: ffmpeg-quality-metrics\nVersion: 3.13.0\n"
                wheel.writestr(f"{name}.dist-info/METADATA", metadata)
        offline = os.environ | {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(wheels)}
        script = root / "scripts/fetch-vmaf-model"
        done = subprocess.run([script], env=offline, capture_output=True, text=True)
        if "pip is missing" in done.stderr:
            pytest.skip("pip is not installed")
        return done

    return run


@pytest.mark.parametrize(("model", "cause"), [(None, "could not download"), ("{}", "SHA-256")])
def test_a_failed_fetch_says_one_line_and_leaves_nothing(fetch, data_home, model, cause):
    done = fetch(model)
    assert done.returncode == 1
    assert cause in done.stderr
    assert done.stderr.count("\n") == 1
    assert list((data_home / "jdna").iterdir()) == []


def test_fetches_the_model_once_to_where_the_program_looks(fetch, workflow, data):
    assert fetch((data / "metrics" / MODEL).read_bytes()).returncode == 0
    again = fetch("{}")
    assert (again.returncode, again.stderr) == (0, "")
    assert scores(workflow, picture("a.pgm"), "a.pgm")["vmaf"] == pytest.approx(97.43, abs=0.05)
