"""A slow decoder of the wavelet codec, after docs/wavelet.md alone: read_wavelet.py IN.starq OUT.npy

Cells that held NaN come back as NaN, and those that held the nodata value as that.
"""
import io
import math
import re
import struct
import sys
import zipfile
from collections import defaultdict

import numpy as np

F = np.float32
EPSILON = F(2.0**-20)


def crc32c(data: bytes) -> int:
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x82F63B78 * (crc & 1)
    return crc ^ 0xFFFFFFFF


def half(n: int) -> int:
    return (n + 1) // 2


def dot(x: np.ndarray, y: np.ndarray) -> float:
    return float(np.cumsum(x * y)[-1])  # In order, unlike np.dot.


class Header(io.BytesIO):
    def count(self) -> int:
        byte = self.read(1)[0]
        return byte if byte < 128 else byte - 128 + (self.count() << 7)

    def number(self) -> float:
        return struct.unpack(">d", self.count().to_bytes(8, "little"))[0]

    def bytes(self) -> bytes:
        return self.read(self.count())


class Stream:
    def __init__(self, data: bytes) -> None:
        self.rest = io.BytesIO(data + bytes(3))
        self.range, self.code = 1 << 32, int.from_bytes(self.rest.read(4), "big")

    def bit(self, chance: int) -> int:
        bound = self.range * chance >> 16
        bit = self.code < bound
        self.code, self.range = (self.code, bound) if bit else (self.code - bound, self.range - bound)
        while self.range < 1 << 24:
            self.range, self.code = self.range << 8, self.code << 8 | self.rest.read(1)[0]
        return int(bit)

    def raw(self, count: int) -> int:
        return sum(self.bit(32768) << place for place in reversed(range(count)))

    def end(self) -> None:
        assert not self.rest.read()


class Contexts:
    def __init__(self, stream: Stream, trust: int, guess=lambda *key: 0.5) -> None:
        self.stream, self.trust, self.guess, self.known = stream, trust, guess, {}

    def bit(self, *key: int) -> int:
        s, n = self.known.get(key) or (int(self.guess(*key) * 2**30), self.trust)
        bit = self.stream.bit(max(1, s >> 14))
        self.known[key] = s + ((bit * (2**30 - 1) - s) * (65536 // n) >> 16), min(1024, n + 1)
        return bit

    def long(self) -> int:
        length = next(place for place in range(62) if self.bit(place))
        return 2**length - 1 + self.stream.raw(length)


def shift_of(level: int) -> int:
    return min(56, max(0, level - 40 >> 2))


def stop_guess(kind: int, t: int) -> float:
    mu = struct.unpack("<f", struct.pack("<I", kind + 472 << 21 | 1 << 20))[0] / 2 ** shift_of(kind)
    if kind >= 44:
        return 1 / (1 + mu * 4 / (4 + t))
    return 1 / (1 + mu * (1 + mu / (1 + mu))) if t == 0 else min(0.875, 1 / (1 + mu * 3 / (3 + t)))


def level_back(x: np.ndarray) -> None:
    """One inverse level along the first axis."""
    n, gain = len(x), 1.149604398860241
    if n > 1:
        x[0::2], x[1::2] = x[: half(n)] * (1 / gain), x[half(n) :] * gain
        for turn, f in enumerate((-0.443506852043971, -0.882911075530934, 0.052980118572961, 1.586134342059924)):
            for s in range(turn % 2, n, 2):
                x[s] += f * (x[abs(s - 1)] + x[s + 1 if s + 1 < n else n - 2])


def plane_back(x: np.ndarray) -> None:
    if x.size > 1:
        plane_back(x[: half(len(x)), : half(len(x.T))])
        level_back(x.T)
        level_back(x)


def tubes_back(x: np.ndarray) -> None:
    if len(x) > 1:
        tubes_back(x[: half(len(x))])
        level_back(x)


class Band:
    """Its arrays have the margins -2 and -1 at their ends, where negative indices reach them."""

    def __init__(self, rows: range, columns: range, orientation: int = 0, parent=None, sibling=None) -> None:
        self.rows, self.columns, self.orientation, self.parent, self.sibling = rows, columns, orientation, parent, sibling
        self.cur, self.prev, self.hist = np.zeros((3, len(rows) + 3, len(columns) + 3), F)
        self.sign, self.mean, self.empty = defaultdict(int), F(0), False

    def at(self, i: int, j: int) -> F:
        return self.cur[min(i, len(self.rows) - 1), min(j, len(self.columns) - 1)]


def bands_of(h: int, w: int) -> list[Band]:
    if h * w == 1:
        return [Band(range(1), range(1))]
    bands, sibling = bands_of(half(h), half(w)), None
    for orientation in (1, 2, 3):
        rows = range(half(h), h) if orientation & 1 else range(half(h))
        columns = range(half(w), w) if orientation & 2 else range(half(w))
        if rows and columns:
            parent = next((band for band in reversed(bands) if band.orientation == orientation), None)
            sibling = Band(rows, columns, orientation, parent, sibling)
            bands.append(sibling)
    return bands


class Model:
    def __init__(self, stream: Stream, centroids: bytes = bytes([64] * 4)) -> None:
        self.stream, self.centroids = stream, centroids
        self.stops, self.beyond, self.signs = Contexts(stream, 32, stop_guess), Contexts(stream, 3), Contexts(stream, 24)
        self.weights = np.tile(F([4, 4, 3, 2, 1, 2, 4, 1, 1, 4, 4, 2]) / F(32), (4, 1))
        self.sums, self.far = np.zeros(3, F), F(0)

    def ratio(self, which: int) -> F:
        c, x = self.sums[0], self.sums[which]
        return F(0) if x < 0.125 and c > 2 else (c + F(2)) / (x + F(2))

    def number(self, band: Band, i: int, j: int, expected: F) -> tuple[int, float]:
        level = max(0, (int(expected.view(np.uint32)) >> 21) - 472)
        high = next((t for t in range(18) if self.stops.bit(level if level < 48 else 48 + level % 4, t)), 18)
        high += self.beyond.long() if high == 18 else 0
        magnitude = high << shift_of(level) | self.stream.raw(shift_of(level))
        sign = band.sign
        sign[i, j] = magnitude and 1 + self.signs.bit(band.orientation, sign[i, j], sign[i - 1, j], sign[i, j - 1])
        value = self.centroids[min(3, max(0, level - 12 >> 3))] / 64 if magnitude == 1 else float(magnitude)
        return magnitude, -value if sign[i, j] == 2 else value

    def read(self, band: Band, plane: np.ndarray) -> None:
        cur, prev, w, r, total = band.cur, band.prev, self.weights[band.orientation], len(band.rows), F(0)
        far = band.mean * self.ratio(1) if band.mean > 0 else self.far / F(2)
        across, cur[:, -2:] = [far] * r, far
        for j, column in enumerate(band.columns):
            to_p, to_h, near = self.ratio(1), self.ratio(2), across[0]
            cur[-2:, j] = cur[0, j - 1]
            for i, row in enumerate(band.rows):
                c = F([
                    cur[i - 1, j], cur[i, j - 1],
                    (cur[i - 1, j - 1] + cur[i + 1, j - 1]) * F(0.5), (cur[i - 2, j] + cur[i, j - 2]) * F(0.5),
                    prev[i, j] * to_p,
                    (prev[i - 1, j] + prev[i + 1, j] + (prev[i, j - 1] + prev[i, j + 1])) * F(0.25) * to_p,
                    band.hist[i, j] * to_h,
                    band.parent.at(i // 2, j // 2) * F(0.5) if band.parent else far,
                    band.sibling.at(i, j) if band.sibling else far,
                    near, across[i], far,
                ])
                e = np.cumsum(np.cumsum((w * c).reshape(3, 4), axis=1)[:, -1])[-1]
                magnitude, plane[row, column] = self.number(band, i, j, e)
                x, d = np.int64(magnitude).astype(F), F(1) / (e + F(0.5))
                w[:] = np.minimum(F(2), abs(w + F(2.0**-9) * min(F(4), (x - e) * d) * d * c))
                cur[i, j] = x
                near += (x + EPSILON - near) / F(8)
                across[i] += (x + EPSILON - across[i]) / F(8)
                far += (x + EPSILON - far) / F(64)
            cur[r, j] = cur[r - 1, j]
            sums = F([np.cumsum(a[:r, j])[-1] for a in (cur, prev, band.hist)])
            self.sums = self.sums * (F(128) / F(128 + r)) + sums
            total += sums[0]
        band.mean, self.far = total / F(r * len(band.columns)), far


class Sequence:
    def __init__(self, model: Model, bands: list[Band]) -> None:
        self.model, self.bands, self.empty, self.count = model, bands, False, 0
        self.plane_flags, self.band_flags = Contexts(model.stream, 2), Contexts(model.stream, 3)

    def read(self, plane: np.ndarray) -> None:
        self.empty = not self.plane_flags.bit(self.empty)
        if self.empty:
            return
        self.model.sums[:], last = 0, False
        for band in self.bands:
            band.hist += max(F(0.125), F(1) / F(max(1, self.count))) * (band.cur + EPSILON - band.hist)
            band.cur, band.prev = band.prev, band.cur
            last = band.empty = not self.band_flags.bit(band.empty, last, bool(band.parent and band.parent.empty))
            if band.empty:
                band.cur[:], band.sign, band.mean = 0, defaultdict(int), F(0)
            else:
                self.model.read(band, plane)
        self.count += 1


def reflections(stored: bytes, m: int, n3: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows of V and A."""
    model, rows = Model(Stream(stored)), []
    for j in range(m):
        if stored:
            v, model.sums[:] = np.zeros(n3), 0
            for band in bands_of(n3 - j, 1):
                model.read(band, v[j:, None])
            plane_back(v[j:, None])
        else:
            v = q = np.array([float(F(math.cos(math.pi * (k + 0.5) * j / n3))) for k in range(n3)])
            for earlier, a in rows:
                v = v + -dot(a, q) * earlier
            v[:j] = 0
        norm = math.sqrt(dot(v, v))
        v[j] += 1 if norm == 0 else -norm if v[j] < 0 else norm
        a = v = v * (1 / math.sqrt(dot(v, v) / 2))
        for earlier, turned in rows:
            a = a + -dot(earlier, v) * turned
        rows.append((v, a))
    return rows


class Scheme:
    def __init__(self, head: Header, axes: list[int]) -> None:
        flags, self.axes, self.n3 = head.count(), axes, math.prod(axes)
        self.lifted, self.whole, self.by_rows = flags & 1, flags & 2, flags & 8
        self.scale, self.offset, self.least, self.most, self.step, self.width = (head.number() for _ in range(6))
        self.prediction, _, m = head.count(), head.count(), head.count()
        self.rows = reflections(head.bytes(), m, self.n3)

    def confine(self, x):
        return np.clip(np.rint(x) if self.whole else x, self.least, self.most) + 0.0

    def lossy(self, stream: Stream, coarsening: float, centroids: bytes, z: np.ndarray) -> None:
        model, choices, direct, (h, w) = Model(stream, centroids), Contexts(stream, 2), 0, z.shape[1:]
        sequences = Sequence(model, bands_of(h, w)), Sequence(model, [Band(range(h), range(w))])
        for plane in z:
            direct = choices.bit(direct)
            sequences[direct].read(plane)
            plane *= self.step * coarsening
            if not direct:
                plane_back(plane)
        if self.lifted and self.rows:
            tubes_back(z[len(self.rows) :])
        for axis in reversed(range(len(self.axes) if self.lifted and not self.rows else 0)):
            tubes_back(np.moveaxis(z.reshape(*reversed(self.axes), h, w), axis, 0))
        products = [np.cumsum(v[:, None, None] * z, axis=0)[-1] for v, _ in self.rows]
        for (_, a), y in zip(self.rows, products):
            z += -a[:, None, None] * y

    def residual(self, stream: Stream, z: np.ndarray) -> None:
        h, w = z.shape[1:]
        sequence, before = Sequence(Model(stream), [Band(range(h), range(w))]), np.zeros((h, w))
        for plane in z:
            multiples = np.zeros((h, w))
            sequence.read(multiples)
            for j, i in np.ndindex(w, h):
                a, left, b = (
                    0.0 if min(at) < 0 else plane[at] - (before[at] if self.prediction == 3 else 0.0)
                    for at in ((i - 1, j), (i, j - 1), (i - 1, j - 1))
                )
                median = max(min(a, left), min(max(a, left), a + left - b))
                guess = (plane[i, j], before[i, j], median, before[i, j] + median)[self.prediction]
                plane[i, j] = self.confine(self.confine(guess) + multiples[i, j] * self.width)
            before = plane

    def patch(self, stream: Stream, cells: np.ndarray) -> None:
        gaps, changes, cell = Contexts(stream, 3), Contexts(stream, 3), -1
        for _ in range(Contexts(stream, 3).long()):
            cell += 1 + gaps.long()
            if self.whole:
                folded = changes.long()
                cells[cell] += folded >> 1 ^ -(folded & 1)
            else:
                cells[cell] = struct.unpack("<d", struct.pack("<Q", stream.raw(64)))[0]
        stream.end()

    def tile(self, data: bytes, h: int, w: int) -> np.ndarray:
        checksum, length, coarsening = struct.unpack_from("<IIf", data)
        stream, z = Stream(data[16 : 16 + length]), np.zeros((self.n3, h, w))
        if self.step > 0:
            self.lossy(stream, coarsening, data[12:16], z)
        if self.width > 0:
            self.residual(stream, z)
        else:
            z = self.confine(z)
        stream.end()
        cells = z.transpose(0, 2, 1).flatten()
        if data[16 + length :]:
            self.patch(Stream(data[16 + length :]), cells)
        assert crc32c(cells.astype("<f8").tobytes()) == checksum
        return cells.reshape(self.n3, w, h).T


def read(path: str) -> np.ndarray:
    arrays, entry = np.load(path), io.BytesIO(zipfile.ZipFile(path).read("wavelet"))
    length, checksum = struct.unpack("<II", entry.read(8))
    head = Header(entry.read(length))
    assert arrays["starq_version"][0] in (3, 4) and crc32c(head.getvalue()) == checksum
    head.bytes()
    shape = [head.count() for _ in range(head.count())]
    axis, sizes = head.count(), shape + [1] * (3 - len(shape))
    others = [i for i in range(len(sizes)) if i != axis]
    plane = sorted(sorted(others, key=lambda i: arrays["starq_version"][0] == 4 and sizes[i] == 1)[:2])
    order = plane + [axis] + [i for i in others if i not in plane]
    folded = [sizes[i] for i in order]
    for skip in (head.bytes, head.bytes, head.number, head.number, head.number, head.number, head.count):
        skip()
    scheme, h, w = Scheme(head, folded[2:]), head.count(), head.count()

    a = np.zeros((*folded[:2], scheme.n3))
    tiled = a.transpose(1, 0, 2) if scheme.by_rows else a
    for j in range(0, tiled.shape[1], w):
        for i in range(0, tiled.shape[0], h):
            part = tiled[i : i + h, j : j + w]
            part[:] = scheme.tile(entry.read(head.count()), *part.shape[:2])
    a = a * scheme.scale + scheme.offset
    a = (a * arrays["scales"] + arrays["centres"] if "scales" in arrays else a).ravel("F")
    nodata = re.search(r"data ignore value = (\S+)", arrays["envi"].tobytes().decode()) if "envi" in arrays else None
    for mask, value in (("nan", np.nan), ("ignored", float(nodata[1]) if nodata else np.nan)):
        if mask in arrays:
            a[np.flatnonzero(np.unpackbits(arrays[mask], bitorder="little"))] = value
    return a.reshape(folded, order="F").transpose(np.argsort(order)).reshape(shape)


if __name__ == "__main__":
    np.save(sys.argv[2], read(sys.argv[1]))
