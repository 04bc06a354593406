"""Times FLINT for benches/kernels.rs: reads `OPERATION PRIME SIZES...`, answers in seconds."""

import itertools
import random
import statistics
import sys
import time
from collections.abc import Callable

import flint

BUDGET = 0.1


def operation(name: str, prime: int, sizes: list[int]) -> Callable[[], object]:
    def residues(count: int) -> list[int]:
        return [random.randrange(1, prime) for _ in range(count)]

    def matrix(height: int, width: int) -> flint.nmod_mat:
        return flint.nmod_mat(height, width, residues(height * width), prime)

    if name == "matrix-product":
        left, right = matrix(*sizes[:2]), matrix(*sizes[1:])
        return lambda: left * right
    if name == "determinant":
        return matrix(*sizes).det
    if name == "echelon":
        return matrix(*sizes).rref
    a, b = (flint.nmod_poly(residues(size), prime) for size in sizes)
    return (lambda: a * b) if name == "poly-product" else (lambda: a.gcd(b))


def seconds(variants: list[Callable[[], object]]) -> float:
    """The median over batches that are long enough for the clock."""

    def batch(count: int) -> float:
        calls = list(itertools.islice(itertools.cycle(variants), count))
        start = time.thread_time()
        for work in calls:
            work()
        return (time.thread_time() - start) / count

    first = batch(1)
    count = max(1, int(1e-3 / first))
    return statistics.median(batch(count) for _ in range(1 + int(BUDGET / first / count)))


if __name__ == "__main__":
    print(flint.__version__, flush=True)
    for line in sys.stdin:
        kind, *numbers = line.split()
        modulus, *shape = map(int, numbers)
        # Small inputs vary, or the processor would learn their branches.
        inputs = range(max(1, 10_000 // shape[0] ** 2))
        print(seconds([operation(kind, modulus, shape) for _ in inputs]), flush=True)
