"""A slow decoder of undamaged helix strands, which follows only docs/helix-format.md."""

import ctypes
import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

OPEN, SEALED, TREE = range(3)
NOTE_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
MODULI = (0x11D, 0x211, 0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B)
ORDERS = list(itertools.permutations(range(4)))


def field(number: int, first: int, count: int) -> int:
    return number >> first & (1 << count) - 1


def mix(x: int) -> int:
    x %= 2**64
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
    return x ^ x >> 31


@dataclass(frozen=True)
class Code:
    kind: int
    length: int
    run: int
    tree_bits: int = 0
    lean: int = 0

    @cached_property
    def key(self) -> int:
        key = 0x3178696C6568
        for parameter in (self.kind, self.length, self.run, self.tree_bits, self.lean + 8):
            key = mix(key + parameter)
        return key

    @cached_property
    def weights(self) -> list[int]:
        weights: list[int] = []
        unit = 1
        while len(weights) < self.length:
            if weights and weights[0] >= unit << 56:
                unit <<= 32
            weight = 3 * unit * sum(later // unit for later in weights[: self.run])
            weights.insert(0, weight + (len(weights) < self.run))
        return weights

    @property
    def bits(self) -> int:
        return self.tree_bits or (4 * self.weights[0]).bit_length() - 1

    def dense_number(self, bases: list[int]) -> int | None:
        if any(len(list(run)) > self.run for _, run in itertools.groupby(bases)):
            return None
        digits = [bases[0]] + [(base - last - 1) % 4 for last, base in itertools.pairwise(bases)]
        number = sum(digit * weight for digit, weight in zip(digits, self.weights, strict=True))
        return None if number >> self.bits else number

    def tree_number(self, bases: list[int]) -> int | None:
        pace = -(-(self.bits << 16) // (self.length - min(8, (2 * self.length - self.bits) // 12)))
        state, number, used = self.key, 0, 0
        for i, base in enumerate(bases):
            order = list(ORDERS[(state >> 32) * 24 >> 32])
            if state % 8 < abs(self.lean):
                order.sort(key=lambda choice: (choice in (1, 2)) != (self.lean > 0))
            if i >= self.run and len(set(bases[i - self.run : i])) == 1:
                order.remove(bases[i - 1])
            due = min(self.bits, (i + 1) * pace >> 16) - used
            wide = ["00", "10", "01", "11"] if len(order) == 4 else ["0", "10", "11"]
            meanings = [""] if due <= 0 else ["0", "1"] if due == 1 else wide
            if base not in order[: len(meanings)]:
                return None
            for bit in meanings[order.index(base)]:
                number |= int(bit) << used
                used += 1
            state = mix(state + base + 1)
        return number if used == self.bits else None

    def word(self, bases: list[int]) -> int | None:
        number = self.tree_number(bases) if self.kind == TREE else self.dense_number(bases)
        if number is None:
            return None
        limbs = [field(number, first, 64) for first in range(0, self.bits, 64)]
        width, tail_hash = min(self.bits, 64), mix(self.key)
        for limb in limbs[1:]:
            tail_hash = mix(tail_hash ^ limb)
        head, shift = (limbs[0] ^ tail_hash) % 2**width, (width + 1) // 2
        for _ in range(3):
            head = (head ^ head >> shift) * 0x96DE1B173F119089 % 2**width
        word = head = head ^ head >> shift
        for i in range(1, len(limbs)):
            word |= (limbs[i] ^ mix(head + i * 0x9E3779B97F4A7C15)) << 64 * i
        return field(word, 0, self.bits)


def all_codes(length: int) -> Iterator[Code]:
    for kind, run in itertools.product((SEALED, OPEN), (1, 2, 3)):
        yield Code(kind, length, run)
    for lean, run in itertools.product(sorted(range(-8, 9), key=abs), (3, 2, 1)):
        yield from (Code(TREE, length, run, bits, lean) for bits in range(48, 2 * length - 20))


def find_words(strands: list[str], file_id: int) -> tuple[list[int], int]:
    """The words of forward strands without their seal and id, and the bits that are left."""
    coded = [["ACGT".index(base) for base in strand] for strand in strands]
    opening, size = (file_id, 7) if file_id < 127 else (127 | file_id - 127 << 7, 21)
    for code in all_codes(len(strands[0])):
        seal = 12 * (code.kind == SEALED)
        words = []
        for word in map(code.word, coded):
            if word is None or field(word, 0, seal + size) != opening << seal:
                break
            words.append(word >> seal + size)
        else:
            return words, code.bits - seal - size
    raise ValueError("no code fits")


def find_description(words: list[int]) -> tuple[int, int, int]:
    """The sizes of label and note on which the notes agree best, and what they say."""
    guesses = []
    for b, d in itertools.product(range(1, 31), NOTE_SIZES):
        votes = Counter[int]()
        for word in words:
            g = mix(field(word, 0, b) + (b << 32) + (d << 40))
            first, note = (g >> 32) * 2 * b >> 32, field(word, b, d) ^ mix(g)
            for j in range(d):
                votes[(first + j) % (2 * b)] += 2 * field(note, j, 1) - 1
        dissent = (d * len(words) - sum(abs(lead) for lead in votes.values())) // 2
        description = sum((lead > 0) << bit for bit, lead in votes.items())
        guesses.append((d * len(words) - 2 * b - 5 * dissent, b, d, description))
    return max(guesses)[1:]


def interpolate(values: dict[int, int], at: int, bits: int) -> int:
    def times(a: int, b: int) -> int:
        product = 0
        for bit in reversed(range(bits)):
            product = product << 1 ^ a * field(b, bit, 1)
            product ^= MODULI[bits - 8] * (product >> bits)
        return product

    total = 0
    for point, value in values.items():
        divisor = 1
        for other in values.keys() - {point}:
            value, divisor = times(value, at ^ other), times(divisor, point ^ other)
        for _ in range(bits - 1):  # The inverse is the power 2 + 4 + ... + 2^(bits - 1).
            divisor = times(divisor, divisor)
            value = times(value, divisor)
        total ^= value
    return total


def restore_row(rows: dict[int, int], number: int, count: int, width: int) -> int:
    columns = -(-width // 16)
    blocks = -(-count // 2 ** (width // columns))
    block = {row: (row - mix(row // blocks)) % blocks for row in (*rows, number)}
    fellows = [row for row in rows if block[row] == block[number]]
    content = first = 0
    for column in range(columns):
        bits = width // columns + (column < width % columns)
        known = {row // blocks: field(rows[row], first, bits) for row in fellows}
        content |= interpolate(known, number // blocks, bits) << first
        first += bits
    return content


def xxh3(data: bytes, seed: int) -> int:
    function = ctypes.CDLL("libxxhash.so.0").XXH3_64bits_withSeed
    function.argtypes = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64]
    function.restype = ctypes.c_uint64
    return int(function(data, len(data), seed))


def decode(strands: list[str], file_id: int = 0) -> bytes:
    words, bits = find_words(strands, file_id)
    b, d, description = find_description(words)
    count, data_rows, width = field(description, 0, b) + 1, (description >> b) + 1, bits - b - d
    rows = {field(word, 0, b) % count: word >> b + d for word in words}
    stream = 0
    for row in range(data_rows):
        content = rows[row] if row in rows else restore_row(rows, row, count, width)
        stream |= content << row * width
    envelope = stream.to_bytes(data_rows * width // 8 + 1, "little")
    end = next(at for at in range(9, 17) if envelope[at] < 128) + 1
    size = sum(byte % 128 << 7 * at for at, byte in enumerate(envelope[9:end]))
    file = envelope[end : end + size]
    if envelope[0] != 1 or xxh3(file, 1) != field(stream, 8, 64):
        raise ValueError("the checksum fails")
    return file
