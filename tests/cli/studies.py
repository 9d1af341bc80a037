"""Material and simulated votes for the tests of subjective studies."""

import json
import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any


def write_pair_list(pictures: int, levels: int, size: tuple[int, int] = (48, 32)) -> str:
    """Writes noise pictures, copies with ever more of their low bits cleared, and their list."""
    draws = random.Random(1)
    header = "P6 {} {} 255\n".format(*size).encode()
    lines = ["reference,decoded,codec,nt_per_pixel"]
    for picture in range(pictures):
        samples = draws.randbytes(3 * size[0] * size[1])
        Path(f"original{picture}.ppm").write_bytes(header + samples)
        for level in range(1, levels + 1):
            name = f"lossy{picture}-{level}.ppm"
            table = bytes(value >> level << level for value in range(256))
            Path(name).write_bytes(header + samples.translate(table))
            lines.append(f"original{picture}.ppm,{name},truncation,{1 / level:.3f}")
    Path("pairs.csv").write_text("\n".join(lines))
    return "pairs.csv"


def read_key(study: str = "study") -> Any:
    return json.loads(Path(study, "key.json").read_text())


def read_published(study: str = "study") -> Any:
    script = Path(study, "site/study.js").read_text()
    return json.loads(script[script.index("{") : script.rindex("}") + 1])


def write_simulated_votes(key: Any, observer: str, differences: Sequence[float]) -> Path:
    """One difference for each pair of the key. The reference changes sides."""
    votes = []
    for index, (pair, difference) in enumerate(zip(key["pairs"], differences, strict=True)):
        marks = [
            {"picture": pair["reference_file"], "score": 50 + difference / 2},
            {"picture": pair["decoded_file"], "score": 50 - difference / 2},
        ]
        votes.append({"pair": pair["id"], "left": marks[index % 2], "right": marks[1 - index % 2]})
    head = {"format": 1, "study": key["study"], "observer": observer, "simulated": True}
    path = Path("votes", f"simulated-{observer}.json")
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(head | {"votes": votes[::-1]}))
    return path
