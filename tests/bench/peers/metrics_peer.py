"""Scores pairs of pictures with the libraries that the JPEG AI framework calls.

Usage: metrics_peer.py REPEATS REFERENCE DISTORTED [REFERENCE DISTORTED]...
Prints a line of JSON for each pair, with each metric's value and its least CPU time in seconds, on
one thread and without imports, reading or colour conversion.
"""

import json
import math
import os
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", PSNR_HVSM_BACKEND="cpp")
# Imported by name, since only this benchmark installs them and they have no type stubs.
numpy, torch, pillow, iqa, msssim, hvsm = map(
    import_module, ["numpy", "torch", "PIL.Image", "IQA_pytorch", "pytorch_msssim", "psnr_hvsm"]
)


def restore_old_fft() -> None:
    """IQA-pytorch 0.1 calls two functions that PyTorch 1.8 has removed."""
    vars(torch).update(
        rfft=lambda x, _dimensions, onesided: torch.view_as_real(torch.fft.fft2(x)),
        ifft=lambda x, _dimensions: torch.view_as_real(torch.fft.ifft2(torch.view_as_complex(x))),
    )


def planes(path: str) -> tuple[Any, Any]:
    """10-bit RGB and luma, scaled to 0..1."""
    pixels = numpy.asarray(pillow.open(path).convert("RGB")).astype(numpy.int32)
    rgb = torch.from_numpy((1023 * pixels + 127) // 255).permute(2, 0, 1).contiguous() / 1023
    luma = (0.2126 * rgb[0] + 0.7152 * rgb[1]) + 0.0722 * rgb[2]
    return rgb[None], (torch.round(luma.clamp(0, 1) * 1023) / 1023)[None, None]


def whole_blocks(luma: Any) -> Any:
    plane = luma[0, 0].numpy().astype(numpy.float64)
    return numpy.pad(plane, [(0, -side % 8) for side in plane.shape], mode="edge")


def measures(reference: str, distorted: str) -> dict[str, Callable[[], Any]]:
    (rgb_x, x), (rgb_y, y) = planes(reference), planes(distorted)
    vif, nlpd, fsim = iqa.VIFs(channels=1), iqa.NLPD(channels=1), iqa.FSIM(channels=3)
    return {
        "ms_ssim": lambda: msssim.ms_ssim(x * 1023, y * 1023, data_range=1023),
        "vif": lambda: vif(y, x, as_loss=False),
        "psnr_hvs_m": lambda: hvsm.psnr_hvs_hvsm(whole_blocks(x), whole_blocks(y))[1],
        "nlpd": lambda: nlpd(y, x, as_loss=False),
        "fsim": lambda: fsim(rgb_y, rgb_x, as_loss=False),
    }


def timed(measure: Callable[[], Any], repeats: int) -> dict[str, float]:
    value, least_s = math.nan, math.inf
    for _ in range(repeats):
        start = time.process_time()
        value = float(measure())
        least_s = min(least_s, time.process_time() - start)
    return {"value": value, "cpu_s": least_s}


def main() -> None:
    torch.set_num_threads(1)
    restore_old_fft()
    repeats, paths = int(sys.argv[1]), sys.argv[2:]
    for reference, distorted in zip(paths[::2], paths[1::2], strict=True):
        named = measures(reference, distorted).items()
        print(json.dumps({name: timed(measure, repeats) for name, measure in named}))


if __name__ == "__main__":
    main()
