"""Scores a pair of pictures with the libraries that the JPEG AI framework calls.

Usage: metrics_peer.py REFERENCE DISTORTED
Prints JSON with each metric's value and its least CPU time of three, in seconds, on one thread and
without imports. Works in the current folder.
"""

import json
import math
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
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


def libvmaf(x: Any, y: Any) -> float:
    """Through the FFmpeg of imageio-ffmpeg, which holds libvmaf 2.3.0."""
    command = [import_module("imageio_ffmpeg").get_ffmpeg_exe(), "-nostdin", "-v", "error"]
    for name, luma in (("distorted.yuv", y), ("reference.yuv", x)):
        (luma * 1023).round().numpy().astype("<u2").repeat(3, axis=1).tofile(name)
        size = f"{luma.shape[3]}x{luma.shape[2]}"
        command += ["-f", "rawvideo", "-pix_fmt", "yuv444p10le", "-s", size, "-i", name]
    command += ["-lavfi", "libvmaf=log_fmt=json:log_path=vmaf.json", "-f", "null", "-"]
    subprocess.run(command, check=True)
    return float(json.loads(Path("vmaf.json").read_text())["frames"][0]["metrics"]["vmaf"])


def measures(reference: str, distorted: str) -> dict[str, Callable[[], Any]]:
    (rgb_x, x), (rgb_y, y) = planes(reference), planes(distorted)
    vif, nlpd, fsim = iqa.VIFs(channels=1), iqa.NLPD(channels=1), iqa.FSIM(channels=3)
    return {
        "reading": lambda: len([planes(reference), planes(distorted)]),
        "psnr_y": lambda: -10 * torch.log10(torch.mean((x - y) ** 2)),
        "vmaf": lambda: libvmaf(x, y),
        "ms_ssim": lambda: msssim.ms_ssim(x * 1023, y * 1023, data_range=1023),
        "vif": lambda: vif(y, x, as_loss=False),
        "psnr_hvs_m": lambda: hvsm.psnr_hvs_hvsm(whole_blocks(x), whole_blocks(y))[1],
        "nlpd": lambda: nlpd(y, x, as_loss=False),
        "fsim": lambda: fsim(rgb_y, rgb_x, as_loss=False),
    }


def cpu_time_s() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed(measure: Callable[[], Any]) -> dict[str, float]:
    value, least_s = math.nan, math.inf
    for _ in range(3):
        start_s = cpu_time_s()
        value = float(measure())
        least_s = min(least_s, cpu_time_s() - start_s)
    return {"value": value, "cpu_s": least_s}


def main() -> None:
    torch.set_num_threads(1)
    restore_old_fft()
    reference, distorted = sys.argv[1:]
    print(json.dumps({name: timed(call) for name, call in measures(reference, distorted).items()}))


if __name__ == "__main__":
    main()
