"""Times NumPy and SciPy on the work of some rows, on one thread: python3 bench/scipy_rows.py"""

import os
import statistics
import timeit

os.environ["OPENBLAS_NUM_THREADS"] = "1"
for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(name, None)

import numpy as np  # noqa: E402 (OpenBLAS reads the environment when it loads)
from scipy import fft, linalg  # noqa: E402

random = np.random.default_rng(1)


def t_product(a: np.ndarray, b: np.ndarray, axis: int) -> np.ndarray:
    x, y = (np.moveaxis(fft.rfft(operand, axis=axis), axis, 0) for operand in (a, b))
    hat = x * y if x.shape[1:] == (1, 1) else np.ascontiguousarray(x) @ np.ascontiguousarray(y)
    return fft.irfft(hat, a.shape[axis], axis=0)


def dct(a: np.ndarray, _: np.ndarray, axis: int) -> np.ndarray:
    return fft.dct(a, axis=axis, norm="ortho")


def millis(work, n: int, n3: int, axis: int) -> float:
    a, b = (random.standard_normal((n3, n, n) if axis == 0 else (n, n, n3)) for _ in range(2))
    return 1e3 * statistics.median(timeit.repeat(lambda: work(a, b, axis), number=1, repeat=9))


print("| id | Slices contiguous, ms | Tubes contiguous, ms |\n| --- | ---: | ---: |")
for label, work, sizes in (
    ("t-product", t_product, ((100, 128), (16, 1024), (10, 1000), (1, 1 << 20))),
    ("dct", dct, ((64, 4096), (64, 3000), (64, 3001))),
):
    for n, n3 in sizes:
        print(f"| {label}-{n3} | {millis(work, n, n3, 0):.3g} | {millis(work, n, n3, 2):.3g} |")


def report(row: str, work) -> None:
    print(f"| {row} | {1e2 * statistics.median(timeit.repeat(work, number=10, repeat=15)):.3g} |")


print("\n| id | NumPy or SciPy, ms |\n| --- | ---: |")
for n, count in ((8, 4000), (64, 64), (256, 8)):
    kept, sides = [linalg.lu_factor(a) for a in random.standard_normal((count, n, n))], random.standard_normal((count, n))
    report(f"loop-solve-{n}", lambda: [linalg.lu_solve(lu, b, check_finite=False) for lu, b in zip(kept, sides)])
u, v, q = (random.standard_normal(shape) for shape in ((20, 100, 10), (20, 10, 100), (198, 20)))
report("query-window", lambda: q @ (u[:, :16] @ v[:, :, :16]).reshape(20, -1))
report("query-bands", lambda: q[[30, 20, 10]] @ (u @ v).reshape(20, -1))
