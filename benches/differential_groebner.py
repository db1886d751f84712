"""Compare Groebner bases, quotients and decompositions with Singular's, on seeded random input.

Usage: python3 benches/differential_groebner.py [--count N] [--seed S] [--gordan PATH]

Singular answers first. Its answers go into one script for gordan, which names each case in which
it disagrees. Reduced bases over a field must be equal. Over Z, where Singular normalizes
differently, the ideals and their leading terms must be equal.

Most cases have three variables. The others are larger eliminations, with the gradings that decide
how a basis is computed.
"""

from __future__ import annotations

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

PEERS = Path.home() / ".cache/gordan-peers/sage_wheels/bin"
VARIABLES = ["x", "y", "z"]
BATCH = 20


@dataclass(frozen=True)
class Coefficients:
    gordan: str
    singular: str
    minimal_polynomial: str = ""
    samples: tuple[str, ...] = ("1", "-1", "2", "3", "-5")


WITH_A = ("1", "-1", "a", "(a+1)", "(2*a-1)")
INTEGERS = Coefficients("K := Integers();", "integer", samples=("1", "-1", "2", "3", "4", "-6"))
PRIME_FIELDS = [
    Coefficients("K := Rationals();", "0"),
    *(Coefficients(f"K := GF({p});", str(p)) for p in (2, 3, 32003)),
]
RINGS = [
    INTEGERS,
    INTEGERS,
    *PRIME_FIELDS,
    Coefficients("K<a> := GF(4);", "(2,a)", "a^2+a+1", WITH_A),
    Coefficients("K<a> := QuadraticField(-1);", "(0,a)", "a^2+1", WITH_A),
    Coefficients("K<a> := FunctionField(Rationals(), 1);", "(0,a)", samples=WITH_A),
]
ORDERS = {
    '"lex"': "lp",
    '"glex"': "Dp",
    '"grevlex"': "dp",
    '"elim", 1': "(dp(1),dp(2))",
    '"grevlexw", [2,1,3]': "wp(2,1,3)",
}
DROPPED, KEPT = ["s", "t"], ["u", "v", "w", "x", "y"]
LARGER_ORDERS = {'"grevlex"': "dp", '"glex"': "Dp", '"elim", 2': "(dp(2),dp(5))"}

# For each task: Singular's code, which sets J, and gordan's test of I, f and Singular's answer A.
TASKS = {
    "basis": (
        "ideal J=std(I);",
        (
            "IsField(K) select Set(GroebnerBasis(I)) eq {Normalize(g) : g in A | g ne 0} else "
            "I eq ideal<P | A> and Covers(A, GroebnerBasis(I)) and Covers(GroebnerBasis(I), A)"
        ),
    ),
    "quotient": ("ideal J=std(quotient(I,f));", "ColonIdeal(I, f) eq ideal<P | A>"),
    "elimination": ("ideal J=eliminate(I,x);", "EliminationIdeal(I, 1) eq ideal<P | A>"),
    "projection": (
        "ideal J=std(eliminate(I,s*t));",
        "Set(GroebnerBasis(EliminationIdeal(I, 2))) eq {Normalize(g) : g in A | g ne 0}",
    ),
    "radical": ("ideal J=radical(I);", "Radical(I) eq ideal<P | A>"),
    "components": (
        "ideal J=0; if (dim(std(I))>=0) {J=ideal(1)*size(primdecSY(I));}",
        "P!#PrimaryDecomposition(I) eq A[1]",
    ),
}
PRELUDE = (
    "Covers := func<S, T | forall{t : t in T | t eq 0 or exists{s : s in S | s ne 0 and "
    "IsDivisibleBy(LeadingTerm(t), LeadingTerm(s))}}>;\n"
)


@dataclass(frozen=True)
class Case:
    task: str
    ring: Coefficients
    order: str
    generators: str
    extra: str
    variables: str = ",".join(VARIABLES)

    def singular(self) -> str:
        minimal, order = self.ring.minimal_polynomial, (ORDERS | LARGER_ORDERS)[self.order]
        return (
            f"ring R={self.ring.singular},({self.variables}),{order};"
            + (f"minpoly={minimal};" if minimal else "")
            + f"short=0; ideal I={self.generators}; poly f={self.extra}; {TASKS[self.task][0]}"
            + '"ANSWER",string(J); kill R;\n'
        )

    def gordan(self, answer: str, label: int) -> str:
        count = len(self.variables.split(","))
        return (
            f"{self.ring.gordan} P<{self.variables}> := PolynomialRing(K, {count}, {self.order});"
            f"I := ideal<P | {self.generators}>; f := P!({self.extra}); A := [P | {answer}];"
            f'if not ({TASKS[self.task][1]}) then print "DIFFERS", {label}; end if;\n'
        )


def polynomial(rng: random.Random, ring: Coefficients, terms: int, degree: int) -> str:
    def term() -> str:
        factors = rng.choices(VARIABLES, k=rng.randint(0, degree))
        return "*".join([f"({rng.choice(ring.samples)})", *factors])

    return "+".join(term() for _ in range(terms))


def draw_larger(rng: random.Random) -> Case:
    ring = rng.choice([ring for ring in RINGS if ring in PRIME_FIELDS or ring.minimal_polynomial])

    def form(terms: int, dropped: list[int], kept: int) -> str:
        """Each term has one of the first degrees in DROPPED, and the second in KEPT."""

        def term() -> str:
            factors = rng.choices(DROPPED, k=rng.choice(dropped)) + rng.choices(KEPT, k=kept)
            return "*".join([f"({rng.choice(ring.samples)})", *factors])

        return "+".join(term() for _ in range(terms))

    homogeneous_in_kept = [form(4, [0, 1, 2], kept) for kept in (rng.randint(0, 1), 1, 1, 2)]
    bigraded = [form(5, [rng.randint(1, 2)], rng.randint(1, 2)) for _ in range(4)]
    graph = [f"{name}+{form(3, [rng.randint(2, 5)], 0)}" for name in KEPT]
    kinds = [homogeneous_in_kept, bigraded, graph, [*graph, form(3, [6], 0)]]
    order = rng.choice(list(LARGER_ORDERS))
    task = "basis" if "elim" in order else "projection"
    return Case(task, ring, order, ",".join(rng.choice(kinds)), "0", ",".join(DROPPED + KEPT))


def draw(rng: random.Random) -> Case:
    if rng.random() < 0.2:
        return draw_larger(rng)
    task = rng.choices(list(TASKS), weights=[12, 2, 2, 0, 2, 2])[0]
    decomposes = task in ("radical", "components")
    ring = rng.choice(PRIME_FIELDS if decomposes else RINGS)

    def generator() -> str:
        if decomposes:
            first, second = (polynomial(rng, ring, 2, 2) for _ in range(2))
            return f"({first})^{rng.randint(1, 2)}*({second})"
        return polynomial(rng, ring, rng.randint(2, 3), 3)

    generators = ",".join(generator() for _ in range(rng.randint(2, 3)))
    order = '"grevlex"' if decomposes else rng.choice(list(ORDERS))
    return Case(task, ring, order, generators, polynomial(rng, ring, 2, 1))


def output(command: list[str], script: str, seconds: int) -> tuple[str, bool]:
    """What the program printed, and whether it ended well in time."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(script)
        file.flush()
        done = subprocess.run(
            ["timeout", str(seconds), *command, file.name],
            capture_output=True,
            text=True,
            stdin=subprocess.DEVNULL,
            check=False,
        )
    return done.stdout + done.stderr, done.returncode == 0


def answers(singular: str, cases: list[Case]) -> list[tuple[Case, str]]:
    """Singular's answers. A case that it fails or does not finish is left out."""
    start = 'LIB "primdec.lib"; option(redSB); option(redTail);\n'
    script = start + "".join(case.singular() for case in cases) + "quit;\n"
    text, is_done = output([singular, "-q", "--no-warn"], script, 4)
    lines = [line[7:] for line in text.splitlines() if line.startswith("ANSWER ")]
    if is_done and len(lines) == len(cases) and "?" not in text:
        return list(zip(cases, lines, strict=True))
    half = len(cases) // 2
    return answers(singular, cases[:half]) + answers(singular, cases[half:]) if half else []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--gordan", default="target/release/gordan")
    options = parser.parse_args()
    singular = shutil.which("Singular") or str(PEERS / "Singular")
    rng = random.Random(options.seed)
    compared = faults = 0
    while compared < options.count:
        batch = answers(singular, [draw(rng) for _ in range(BATCH)])
        lines = [case.gordan(answer, k) for k, (case, answer) in enumerate(batch)]
        text, is_done = output([options.gordan], PRELUDE + "".join(lines), 60)
        for line in lines if text or not is_done else []:
            text, is_done = output([options.gordan], PRELUDE + line, 20)
            if text or not is_done:
                faults += 1
                print(line[:600], text[:300] or "no answer in time", flush=True)
        compared += len(batch)
    print(f"{compared} compared, {faults} disagreements")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
