"""PNG by the letter of its specification, to test the program's reader against."""

import struct
import zlib
from collections.abc import Callable, Sequence

CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
# The left, top and two steps of each pass of Adam7.
PASSES = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
          (0, 1, 1, 2)]  # fmt: skip


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def header(width: int, height: int, depth: int = 8, colour: int = 2, laced: bool = False) -> bytes:
    fields = struct.pack(">IIBBBBB", width, height, depth, colour, 0, 0, laced)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", fields)


def _passes(width: int, height: int, laced: bool) -> list[tuple[range, range]]:
    steps = PASSES if laced else [(0, 0, 1, 1)]
    return [(range(x, width, dx), range(y, height, dy)) for x, y, dx, dy in steps if x < width]


def encode(
    size: tuple[int, int],
    layout: tuple[int, int, bool],
    pixel: Callable[[int, int], Sequence[int]],
    extra_chunks: bytes = b"",
) -> bytes:
    """`layout` is depth, colour type and interlacing."""
    depth, colour, laced = layout
    raw = b""
    for columns, rows in _passes(*size, laced):
        for y in rows:
            bits = "".join(f"{sample:0{depth}b}" for x in columns for sample in pixel(x, y))
            bits += "0" * (-len(bits) % 8)
            raw += b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    ending = chunk(b"IDAT", zlib.compress(raw)) + chunk(b"IEND", b"")
    return header(*size, depth, colour, laced) + extra_chunks + ending


def _unfilter(kind: int, row: bytearray, above: bytearray, step: int) -> None:
    for at, up in enumerate(above):
        left, corner = (row[at - step], above[at - step]) if at >= step else (0, 0)
        guess = left + up - corner
        paeth = min((abs(guess - v), order, v) for order, v in enumerate((left, up, corner)))[2]
        row[at] = (row[at] + (0, left, up, (left + up) // 2, paeth)[kind]) % 256


def to_pnm(file: bytes) -> bytes:
    """The picture as PGM or PPM: without alpha, and rounded to 8 bits."""
    chunks: dict[bytes, bytes] = {}
    at = 8
    while at < len(file):
        size, kind = struct.unpack_from(">I4s", file, at)
        chunks[kind] = chunks.get(kind, b"") + file[at + 8 : at + 8 + size]
        at += size + 12
    width, height, depth, colour, _, _, laced = struct.unpack(">IIBBBBB", chunks[b"IHDR"])
    raw = zlib.decompress(chunks[b"IDAT"])
    pixel_bits = depth * CHANNELS[colour]
    pixels = [b""] * (width * height)
    for columns, rows in _passes(width, height, laced):
        above = bytearray((len(columns) * pixel_bits + 7) // 8)
        for y in rows:
            row = bytearray(raw[1 : len(above) + 1])
            _unfilter(raw[0], row, above, max(1, pixel_bits // 8))
            raw, above = raw[len(row) + 1 :], row
            bits = "".join(f"{byte:08b}" for byte in row)
            for index, x in enumerate(columns):
                starts = range(index * pixel_bits, (index + 1) * pixel_bits, depth)
                samples = [int(bits[s : s + depth], 2) for s in starts][: 3 if colour & 2 else 1]
                if colour == 3:
                    pixels[y * width + x] = chunks[b"PLTE"][3 * samples[0] : 3 * samples[0] + 3]
                else:
                    pixels[y * width + x] = bytes(round(s * 255 / (2**depth - 1)) for s in samples)
    return f"P{6 if colour & 2 else 5} {width} {height} 255\n".encode() + b"".join(pixels)
