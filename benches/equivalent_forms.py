"""Write small actions in equivalent ways, and compare the answers and the times.

Usage: python3 benches/equivalent_forms.py [--actions N] [--seed S] [--limit T] [--gordan PATH]

Each form is a process of its own, which writes out minimal generators. The forms of an action must
give the same degrees. A form is slow if it takes ten times the fastest one plus a second.
"""

from __future__ import annotations

import argparse
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable

from differential_invariants import Matrix, flat, product, shear

# The statements of each form, by its name. They leave the ring in R.
Forms = dict[str, str]
MAX_VARIABLES = 8
Q = "Rationals()"
LARGE_PRIME = "GF(32003)"
IDLE = ["e*l - f*k - 1", "e*f - 1, k, l", "e^2 + f^2 - 1, k^3 - 1, l"]
PRELUDE = """load "classical";
Moved := func<T, A | ChangeRing(T, BaseRing(A))*A*ChangeRing(T^-1, BaseRing(A))>;
Action := func<P, L | FiniteAction(P,
    [[&+[P | g[i, j]*P.j : j in [1..Rank(P)]] : i in [1..Rank(P)]] : g in L])>;
// The group with one more factor, in four variables, which acts trivially.
WithIdle := function(I, A, equations)
    S := BaseRing(A); m := Rank(S); T := PolynomialRing(BaseRing(S), m + 4);
    Up := func<f | Evaluate(f, [T.i : i in [1..m]])>;
    more := equations(T.(m + 1), T.(m + 2), T.(m + 3), T.(m + 4));
    return InvariantRing(ideal<T | [Up(f) : f in Basis(I)] cat more>,
        Matrix(T, Nrows(A), Ncols(A), [Up(f) : f in Eltseq(A)]));
end function;
// A finite group as the zeros of a polynomial in one variable.
ByEquation := function(G)
    L := [g : g in G]; S := PolynomialRing(BaseRing(G), 1); t := S.1; N := [1..#L];
    At := func<k | &*[S | (t - j)/(k - j) : j in N | j ne k]>;
    A := &+[At(k)*ChangeRing(Matrix(L[k]), S) : k in N];
    return InvariantRing(ideal<S | &*[t - k : k in N]>, A);
end function;
"""


def random_basis(rng: random.Random, n: int) -> str:
    """A product of n shears, which has an inverse over every ring."""
    matrix = shear(n, 0, 0, 0)
    for _ in range(n if n > 1 else 0):
        i, j = rng.sample(range(n), 2)
        matrix = product(matrix, shear(n, i, j, rng.choice([-1, 1, 2])))
    return f"T := Matrix(Integers(), {n}, {n}, [{flat(matrix)}]);"


def number_field(rng: random.Random) -> str:
    return rng.choice(["CyclotomicField(3)", "CyclotomicField(4)", "QuadraticField(5)"])


def parts(rng: random.Random, sizes: list[int], most: int = MAX_VARIABLES) -> list[int]:
    """Some of the sizes, with repeats, whose sum is at most `most`."""
    while True:
        chosen = [rng.choice(sizes) for _ in range(rng.randint(1, 3))]
        if 1 < sum(chosen) <= most:
            return chosen


def by_equations(rng: random.Random, n: int, setup: Callable[[str], str]) -> Forms:
    """The forms of a group whose ideal I and matrix A are set up over a given field."""
    plain, basis = "R := InvariantRing(I, A);", random_basis(rng, n)
    idle = f"R := WithIdle(I, A, func<e, f, k, l | [{rng.choice(IDLE)}]>);"
    return {
        "equations": setup(Q) + plain,
        "random basis": f"{setup(Q)} {basis} R := InvariantRing(I, Moved(T, A));",
        "idle factor": setup(Q) + idle,
        "number field": setup(number_field(rng)) + plain,
    }


def by_name(group: str, summands: list[str], ring: str = "InvariantRing") -> str:
    return (
        f'G := ReductiveGroup("{group}"); V := StandardModule(G);'
        f" R := {ring}(DirectSum([{', '.join(summands)}]));"
    )


def binary_forms(rng: random.Random) -> Forms:
    sizes = parts(rng, [1, 2, 2, 3, 3, 4, 4, 5, 6, 7])
    powers = ", ".join(f"SymmetricPower(g, {size - 1})" for size in sizes)

    def setup(field: str, corner: str = "") -> str:
        return (
            f"S<a, b, c, d> := PolynomialRing({field}, 4); g := Matrix([[a, b], [c, d]]);"
            f" I := ideal<S | a*d - b*c - 1{corner}>; A := SumOfRepresentations([* {powers} *]);"
        )

    return by_equations(rng, sum(sizes), setup) | {
        "module": by_name("SL2", [f"SymmetricPower(V, {size - 1})" for size in sizes]),
        "Borel subgroup": setup(Q, ", c") + "R := InvariantRing(I, A);",
        "prime field": setup(LARGE_PRIME) + "R := InvariantRing(I, A);",
    }


def classical(rng: random.Random) -> Forms:
    name, n = rng.choice([("SO", 2), ("O", 2), ("SO", 3), ("O", 3), ("SL", 3), ("GL", 2)])
    kinds = [
        (n, "OnVectors(C, 1)", "V"),
        (n, "OnCovectors(C, 1)", "Dual(V)"),
        (n * (n + 1) // 2, "OnForms(C, 2)", "Dual(SymmetricPower(V, 2))"),
        (n * n, "OnMatrices(C, 1)", "TensorProduct(V, Dual(V))"),
    ]
    sizes = parts(rng, [kind[0] for kind in kinds])
    chosen = [rng.choice([kind for kind in kinds if kind[0] == size]) for size in sizes]
    matrices = ", ".join(kind[1] for kind in chosen)

    def setup(field: str, split: str = "false") -> str:
        return (
            f'C := ClassicalGroup("{name}", {n}, {field} : Split := {split}); I := C`Ideal;'
            f" A := SumOfRepresentations([* {matrices} *]);"
        )

    forms = by_equations(rng, sum(sizes), setup)
    forms["module"] = by_name(f"{name}{n}", [kind[2] for kind in chosen])
    forms["prime field"] = setup(LARGE_PRIME) + "R := InvariantRing(I, A);"
    if name.endswith("O"):
        forms["split form"] = setup(Q, "true") + "R := InvariantRing(I, A);"
    return forms


def diagonalizable(rng: random.Random) -> Forms:
    n, order = rng.randint(2, 5), rng.randint(1, 5)
    powers = [(rng.randint(-2, 2), rng.randrange(order)) for _ in range(n)]
    entries = ", ".join(f"s^{max(w, 0)}*u^{max(-w, 0)}*e^{k}" for w, k in powers)

    def setup(field: str) -> str:
        return (
            f"S<s, u, e> := PolynomialRing({field}, 3); I := ideal<S | s*u - 1, e^{order} - 1>;"
            f" A := DiagonalMatrix(S, [{entries}]);"
        )

    forms = by_equations(rng, n, setup)
    forms["prime field"] = setup(LARGE_PRIME) + "R := InvariantRing(I, A);"
    return forms


def weitzenboeck(rng: random.Random) -> Forms:
    sizes = parts(rng, [2, 2, 3, 3, 4, 5, 6], MAX_VARIABLES - 1)
    n, starts = sum(sizes), {sum(sizes[:k]) for k in range(len(sizes))}
    shift = [[int(j == i - 1 and i not in starts) for j in range(n)] for i in range(n)]

    def derivation(field: str, change: str = "") -> str:
        return (
            f"N := Matrix(Integers(), {n}, {n}, [{flat(shift)}]); {change}"
            f" P := PolynomialRing({field}, {n}); R := InvariantRing(AdditiveAction(P,"
            f" [&+[N[i, j]*P.j : j in [1..{n}]] : i in [1..{n}]]));"
        )

    summands = [f"SymmetricPower(V, {size - 1})" for size in sizes]
    return {
        "derivation": derivation(Q),
        "random basis": derivation(Q, random_basis(rng, n) + " N := T*N*T^-1;"),
        "number field": derivation(number_field(rng)),
        "module": by_name("SL2", summands, "CovariantRing"),
    }


def by_generators(rng: random.Random, matrices: list[Matrix], ring: str) -> Forms:
    n = len(matrices[0])
    listed = ", ".join(f"Matrix(K, {n}, {n}, [{flat(g)}])" for g in matrices)
    start, group = f"K := {ring}; L := [{listed}];", f"MatrixGroup<{n}, K | L>"
    moved = f"{random_basis(rng, n)} L := [Moved(T, g) : g in L];"
    return {
        "matrix group": f"{start} R := InvariantRing({group});",
        "random basis": f"{start} {moved} R := InvariantRing({group});",
        "FiniteAction": f"{start} R := InvariantRing(Action(PolynomialRing(K, {n}), L));",
    }


def signed_permutations(rng: random.Random, n: int, most: int) -> list[Matrix]:
    """One or two that generate a group of order at most `most`."""
    while True:
        matrices = [
            [[rng.choice([1, 1, -1]) * (j == k) for j in range(n)] for k in rng.sample(range(n), n)]
            for _ in range(rng.randint(1, 2))
        ]
        elements = [shear(n, 0, 0, 0)]
        for element in elements:
            for image in (product(element, g) for g in matrices):
                if image not in elements and len(elements) <= most:
                    elements.append(image)
        if len(elements) <= most:
            return matrices


def finite(rng: random.Random) -> Forms:
    matrices = signed_permutations(rng, rng.randint(2, 5), 16)
    forms = by_generators(rng, matrices, Q)
    forms["equations"] = forms["matrix group"].replace("InvariantRing", "ByEquation")
    forms["number field"] = forms["matrix group"].replace(Q, number_field(rng))
    forms["prime field"] = forms["matrix group"].replace(Q, LARGE_PRIME)
    return forms


def integral(rng: random.Random) -> Forms:
    return by_generators(rng, signed_permutations(rng, rng.randint(2, 4), 8), "Integers()")


def modular(rng: random.Random) -> Forms:
    p = rng.choice([2, 3, 5])
    sizes = parts(rng, [1, 2, 2, 3, 4] if p != 3 else [1, 2, 3], 5)
    n = sum(sizes)
    block = [k for k, size in enumerate(sizes) for _ in range(size)]
    scalars = [rng.choice([1, 1, p - 1]) for _ in sizes]
    g = [
        [scalars[block[i]] * (block[i] == block[j] and i - j in (0, 1)) for j in range(n)]
        for i in range(n)
    ]
    forms = by_generators(rng, [g], f"GF({p})")
    forms["larger field"] = forms["matrix group"].replace(f"GF({p})", f"GF({p * p})")
    return forms


KINDS = [binary_forms, classical, diagonalizable, weitzenboeck, finite, integral, modular]


def run(gordan: str, statements: str, limit: float) -> tuple[str | None, float]:
    """The degrees, or else the error; `None` if the time runs out."""
    degrees = "Sort([TotalDegree(f) : f in FundamentalInvariants(R)]);"
    with tempfile.NamedTemporaryFile("w", suffix=".inv") as script:
        script.write(f"{PRELUDE}{statements}\n{degrees}\n")
        script.flush()
        start = time.perf_counter()
        try:
            done = subprocess.run(
                [gordan, script.name], capture_output=True, text=True, timeout=limit, check=False
            )
        except subprocess.TimeoutExpired:
            return None, limit
    return " ".join((done.stdout + done.stderr).split()), time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--actions", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=20)
    parser.add_argument("--gordan", default="target/release/gordan")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    counts: Counter[tuple[str, str]] = Counter()
    worst, faults = (0.0, ""), 0
    for number in range(arguments.actions):
        kind = KINDS[number % len(KINDS)]
        forms = kind(rng)
        results = {name: run(arguments.gordan, text, arguments.limit) for name, text in forms.items()}
        answers = {answer for answer, _ in results.values() if answer is not None}
        if len(answers) > 1 or not all(answer.startswith("[") for answer in answers):
            faults += 1
            print(f"action {number} differs: {results}\n{forms}", flush=True)
        fastest = min(seconds for _, seconds in results.values())
        for name, (answer, seconds) in results.items():
            counts[kind.__name__, "forms"] += 1
            worst = max(worst, (seconds / fastest, f"action {number}, {name}"))
            if answer is None or seconds >= 10 * fastest + 1:
                counts[kind.__name__, "slow"] += 1
                counts[kind.__name__, "stopped"] += answer is None
                print(f"action {number}, {name}: {seconds:.1f} s; {forms[name]}", flush=True)
    columns = ("forms", "slow", "stopped")
    for kind in KINDS:
        print(kind.__name__, *(f"{counts[kind.__name__, own]} {own}" for own in columns), sep=", ")
    total, slow, _ = (sum(counts[kind.__name__, own] for kind in KINDS) for own in columns)
    print(f"{faults} actions differ; {slow} of {total} forms are slow")
    print(f"the worst ratio is {worst[0]:.0f} ({worst[1]})")
    return int(faults > 0 or 100 * slow > total)


if __name__ == "__main__":
    sys.exit(main())
