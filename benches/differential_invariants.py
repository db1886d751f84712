"""Compare invariant rings with Singular's and Hilbert bases with Normaliz's, on seeded random input.

Usage: python3 benches/differential_invariants.py [--groups N] [--tori N] [--seed S] [--gordan PATH]

The groups are monomial, in a random basis half of the time. Where the characteristic does not
divide the order, the degrees of minimal generators must be Singular's. Otherwise, and where
Singular does not finish, gordan's generators are checked by brute force in each degree up to 6.
"""

from __future__ import annotations

import argparse
import random
import shutil
import sys
import tempfile
from pathlib import Path

from differential_groebner import PEERS, output

Matrix = list[list[int]]
SUPPORT = Path(__file__).resolve().parent.parent / "tests/scripts/support/finite.inv"
BATCH = 10


def product(a: Matrix, b: Matrix) -> Matrix:
    columns = list(zip(*b, strict=True))
    return [[sum(x * y for x, y in zip(row, c, strict=True)) for c in columns] for row in a]


def shear(n: int, i: int, j: int, c: int) -> Matrix:
    return [[int(r == s) + c * ((r, s) == (i, j)) for s in range(n)] for r in range(n)]


def random_group(rng: random.Random) -> tuple[int, list[Matrix]]:
    p, n = rng.choice([0, 0, 0, 2, 3, 5, 7, 32003]), rng.randint(2, 4)
    scalars = [1, 1, -1, 2] if p in (5, 7) and n < 4 else [1, 1, -1]
    generators = []
    for _ in range(rng.randint(1, 2)):
        images = rng.sample(range(n), n)
        generators.append([[rng.choice(scalars) * (j == k) for j in range(n)] for k in images])
    for _ in range(rng.choice([0, 3])):
        (i, j), c = rng.sample(range(n), 2), rng.choice([-1, 1])
        there, back = shear(n, i, j, c), shear(n, i, j, -c)
        generators = [product(product(there, g), back) for g in generators]
    return p, generators


def flat(matrix: Matrix) -> str:
    return ",".join(str(entry) for row in matrix for entry in row)


def singular_degrees(singular: str, p: int, generators: list[Matrix]) -> list[int] | None:
    n = len(generators[0])
    script = f'LIB "finvar.lib"; ring R={p},x(1..{n}),dp;\n'
    script += "".join(f"matrix A{i}[{n}][{n}]={flat(g)};\n" for i, g in enumerate(generators))
    names = ",".join(f"A{i}" for i in range(len(generators)))
    script += (
        f"list L=group_reynolds({names}); ideal F=invariant_algebra_reynolds(L[1]); int k;\n"
        'for (k=1;k<=ncols(F);k++) {"DEGREE",deg(F[k]);} quit;\n'
    )
    text, is_done = output([singular, "-q", "--no-warn"], script, 2)
    degrees = [int(line.split()[1]) for line in text.splitlines() if line.startswith("DEGREE")]
    return sorted(degrees) if is_done and degrees and "?" not in text else None


def group_test(p: int, generators: list[Matrix], degrees: list[int] | None) -> str:
    field = f"GF({p})" if p else "Rationals()"
    matrices = ", ".join(f"[{flat(g)}]" for g in generators)
    ring = f"R := InvariantRing(MatrixGroup<{len(generators[0])}, {field} | {matrices}>);"
    if degrees is None:
        return f"{ring} CheckGenerators(R, 6);\n"
    return f"{ring} assert [TotalDegree(f) : f in FundamentalInvariants(R)] eq {degrees};\n"


def torus_test(rng: random.Random) -> str:
    rank, n = rng.randint(1, 3), rng.randint(2, 7)
    weights = [[rng.randint(-4, 4) for _ in range(n)] for _ in range(rank)]
    rows = "\n".join(" ".join(map(str, row)) for row in weights)
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "torus.in")
        project.write_text(f"amb_space {n}\nequations {rank}\n{rows}\nHilbertBasis\n")
        output(["sh", "-c", f"normaliz -x=1 --gen {project}"], "", 20)
        lines = project.with_suffix(".gen").read_text().splitlines()[2:]
    basis = ", ".join(str([int(entry) for entry in line.split()]) for line in lines if line.strip())
    return (
        f"P := PolynomialRing(GF(2), {n}); R := InvariantRing(TorusAction(P, Matrix({weights})));"
        f"assert Sort([Exponents(f) : f in FundamentalInvariants(R)]) eq Sort([{basis}]);\n"
    )


def faults_in(gordan: str, tests: list[str]) -> int:
    text, is_done = output([gordan], f'load "{SUPPORT}";\n' + "".join(tests), 60)
    if is_done:
        return 0
    if len(tests) > 1:
        return sum(faults_in(gordan, [test]) for test in tests)
    print(tests[0], text[:400] or "no answer in time", flush=True)
    return 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, default=500)
    parser.add_argument("--tori", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--gordan", default="target/release/gordan")
    options = parser.parse_args()
    singular = shutil.which("Singular") or str(PEERS / "Singular")
    rng = random.Random(options.seed)
    groups = [random_group(rng) for _ in range(options.groups)]
    answers = [None if p in (2, 3) else singular_degrees(singular, p, g) for p, g in groups]
    tests = [group_test(*group, answer) for group, answer in zip(groups, answers, strict=True)]
    tests += [torus_test(rng) for _ in range(options.tori)]
    batches = [tests[start : start + BATCH] for start in range(0, len(tests), BATCH)]
    faults = sum(faults_in(options.gordan, batch) for batch in batches)
    by_singular = sum(answer is not None for answer in answers)
    print(f"{len(groups)} groups ({by_singular} against Singular), {options.tori} tori: ", end="")
    print(f"{faults} disagreements")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
