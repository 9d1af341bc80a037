"""Small configurations, and reading what runs write."""

import csv
from pathlib import Path

SMALL = """\
name: small
inputs: [random:600]
codec: {name: goldman}
strand: {length_nt: 120}
channel: {preset: plain, error_rate: 2%, sequencing: {depth: 6}}
"""

PICTURE = """\
name: picture
inputs: [sample:smooth]
codec: {name: jpegdna, rate_nt_per_pixel: 0.3}
strand: {primers: truseq}
channel: {preset: low-fidelity, sequencing: {depth: 6}}
metrics: [psnr_y]
"""


def config(text, name="config.yaml"):
    Path(name).write_text(text)
    return name


def rows(folder, table="results.csv"):
    with open(Path(folder) / table, newline="") as file:
        return list(csv.DictReader(file))


def results(folder):
    return (Path(folder) / "results.csv").read_bytes()


def kept_files(folder):
    files = (path for path in Path(folder, "points").rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}
