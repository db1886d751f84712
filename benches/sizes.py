"""Loads machine-made input at a tenth of its size and at full size, and compares the costs.

Usage: python3 benches/sizes.py [PROGRAM]. Every script checks its own result. The exit status is 1
if one fails, or if time or memory grows more than twice as fast as the input.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

# Shorter times are mostly the start of the process.
SHORTEST_SECONDS = 0.05
LARGEST_RATIO = 20


def integer_sum(terms: int) -> str:
    total = " + ".join(map(str, range(terms)))
    return f"s := {total};\nassert s eq {terms * (terms - 1) // 2};\n"


def polynomial_sum(terms: int) -> str:
    total = " + ".join(
        f"{i + 1}*x^{i % 100}*y^{i // 100 % 100}*z^{i // 10000}" for i in range(terms)
    )
    return (
        f"P<x,y,z> := PolynomialRing(Rationals(), 3);\nf := {total};\n"
        f"assert Length(f) eq {terms} and Evaluate(f, [1, 1, 1]) eq {terms * (terms + 1) // 2};\n"
    )


def long_script(size: int) -> str:
    line = "s := s + &+[1234567, 2345678, -3580244]; // adds one\n"
    lines = size // len(line)
    return f"s := 0;\n{line * lines}assert s eq {lines};\n"


def wide_ring(rank: int) -> str:
    names = [f"x{i}" for i in range(rank)]
    return (
        f"P<{','.join(names)}> := PolynomialRing(Rationals(), {rank});\n"
        f"f := {' + '.join(name + '^2' for name in names)};\n"
        f"assert Length(f) eq {rank} and Derivative(f, {rank}) eq 2*{names[-1]};\n"
    )


CASES: list[tuple[Callable[[int], str], int]] = [
    (integer_sum, 10**6),
    (polynomial_sum, 10**6),
    (long_script, 50 * 10**6),
    (wide_ring, 1000),
]


def cost(program: str, script: Path) -> tuple[float, float]:
    """Processor seconds and peak megabytes of one run."""
    _, status, usage = os.wait4(subprocess.Popen([program, "--timeout", "60", script]).pid, 0)
    if status != 0:
        sys.exit(f"{script.stem} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write(script: Path, make: Callable[[int], str], size: int) -> None:
    """Writes from a child, since a program's peak memory starts at that of its parent."""
    child = os.fork()
    if child == 0:
        script.write_text(make(size))
        os._exit(0)
    os.waitpid(child, 0)


def main() -> int:
    program = sys.argv[1] if len(sys.argv) > 1 else "target/release/gordan"
    in_proportion = True
    with tempfile.TemporaryDirectory() as folder:
        for make, full_size in CASES:
            script = Path(folder, f"{make.__name__}.inv")
            costs = []
            for size in (full_size // 10, full_size):
                write(script, make, size)
                seconds, megabytes = cost(program, script)
                print(f"{script.stem:15}{size:10}{seconds:8.2f} s{megabytes:7.0f} MB", flush=True)
                costs.append((max(seconds, SHORTEST_SECONDS), megabytes))
            in_proportion &= all(full <= LARGEST_RATIO * tenth for tenth, full in zip(*costs))
    return 0 if in_proportion else 1


if __name__ == "__main__":
    sys.exit(main())
