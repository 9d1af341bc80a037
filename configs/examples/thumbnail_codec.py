"""A small codec for external.yaml: it stores a thumbnail, two bits a nucleotide.

    thumbnail_codec.py encode PIXELS.ppm POOL LENGTH_NT RATE_NT_PER_PIXEL
    thumbnail_codec.py decode STRANDS.fasta PICTURE LENGTH_NT

A strand is A, some bytes, and one to four C. Its bytes are a checksum, the picture's shape, the
strand's number and its samples; all but the checksum are scrambled, so that no two look alike.
"""

import hashlib
import math
import struct
import sys
import zlib
from pathlib import Path

HEADER = struct.Struct(">HHBBH")  # Width, height, channels, shrink factor, strand number.
CHECK_BYTES = 2
EXIT_DAMAGED = 3


def strand_bytes(length_nt: int) -> int:
    return (length_nt - 2) // 4


def checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "big")[:CHECK_BYTES]


def scramble(data: bytes, key: bytes) -> bytes:
    mask = hashlib.shake_128(key).digest(len(data))
    return bytes(byte ^ other for byte, other in zip(data, mask, strict=True))


def to_strand(data: bytes, length_nt: int) -> str:
    check = checksum(data)
    digits = (byte >> shift & 3 for byte in check + scramble(data, check) for shift in (6, 4, 2, 0))
    return ("A" + "".join("ACGT"[digit] for digit in digits)).ljust(length_nt, "C")


def from_strand(strand: str, length_nt: int) -> bytes | None:
    if len(strand) != length_nt or "N" in strand:
        return None
    if not strand.startswith("A"):
        strand = strand[::-1].translate(str.maketrans("ACGT", "TGCA"))
    size = strand_bytes(length_nt)
    digits = strand[1 : 1 + 4 * size].translate(str.maketrans("ACGT", "0123"))
    whole = int(digits, 4).to_bytes(size, "big")
    data = scramble(whole[CHECK_BYTES:], whole[:CHECK_BYTES])
    return data if checksum(data) == whole[:CHECK_BYTES] else None


def encode(pixels: Path, pool: Path, length_nt: int, rate: float) -> None:
    magic, size, _, samples = pixels.read_bytes().split(b"\n", 3)
    width, height = map(int, size.split())
    channels = 1 if magic == b"P5" else 3
    room = strand_bytes(length_nt) - CHECK_BYTES - HEADER.size
    budget = min(int(rate * width * height / length_nt), 1 << 16) * room
    fitting = (
        shrink
        for shrink in range(1, 256)
        if math.ceil(width / shrink) * math.ceil(height / shrink) * channels <= budget
    )
    shrink = next(fitting, None) or sys.exit("the rate is too low for any thumbnail")
    thumbnail = b"".join(
        samples[(y * width + x) * channels : (y * width + x + 1) * channels]
        for y in range(0, height, shrink)
        for x in range(0, width, shrink)
    )
    with pool.open("w") as output:
        for number, start in enumerate(range(0, len(thumbnail), room)):
            data = HEADER.pack(width, height, channels, shrink, number)
            data += thumbnail[start : start + room].ljust(room, b"\0")
            print(to_strand(data, length_nt), file=output)


def decode(strands: Path, picture: Path, length_nt: int) -> None:
    lines = [line for line in strands.read_text().splitlines() if not line.startswith(">")]
    found = sorted(filter(None, (from_strand(line, length_nt) for line in lines)))
    if not found:
        sys.exit("no strand passes its checksum")
    width, height, channels, shrink, _ = HEADER.unpack_from(found[len(found) // 2])
    parts = {HEADER.unpack_from(data)[-1]: data[HEADER.size :] for data in found}
    room = len(found[0]) - HEADER.size
    stride = math.ceil(width / shrink) * channels
    needed = range(math.ceil(stride * math.ceil(height / shrink) / room))
    thumbnail = b"".join(parts.get(number, b"\x80" * room) for number in needed)
    with picture.open("wb") as output:
        output.write(b"P%d\n%d %d\n255\n" % (5 if channels == 1 else 6, width, height))
        for y in range(height):
            row = thumbnail[y // shrink * stride :][:stride]
            wide = b"".join(row[x : x + channels] * shrink for x in range(0, stride, channels))
            output.write(wide[: width * channels])
    if missing := sum(number not in parts for number in needed):
        print(f"{missing} of {len(needed)} strands are missing", file=sys.stderr)
        sys.exit(EXIT_DAMAGED)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["encode", source, target, length, rate]:
            encode(Path(source), Path(target), int(length), float(rate))
        case ["decode", source, target, length]:
            decode(Path(source), Path(target), int(length))
        case _:
            sys.exit(__doc__)
