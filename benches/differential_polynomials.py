#!/usr/bin/env python3
"""Compare gcds and factorizations of seeded random polynomials with Singular's.

    differential_polynomials.py [--gordan PATH] [--count N] [--seed S] [RING ...]

Singular answers first, in one process for each ring. gordan then reads those answers and compares
them with its own, up to units. Exits 1 on any disagreement.
"""

from __future__ import annotations

import argparse
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

VARIABLES = "xyzw"
# Singular's coefficients and minimal polynomial, and gordan's statement that makes K.
RINGS = {
    "Z": ("integer", "", "K := Integers();"),
    "Q": ("0", "", "K := Rationals();"),
    "GF(2)": ("2", "", "K := GF(2);"),
    "GF(3)": ("3", "", "K := GF(3);"),
    "GF(101)": ("101", "", "K := GF(101);"),
    "GF(32003)": ("32003", "", "K := GF(32003);"),
    "GF(4)": ("(2,a)", "a^2+a+1", "K<a> := GF(4);"),
    "GF(9)": ("(3,a)", "a^2+1", "K<a> := ext<GF(3) | Polynomial([1, 0, 1])>;"),
    "Q(i)": ("(0,a)", "a^2+1", "K<a> := QuadraticField(-1);"),
    "cubic": ("(0,a)", "a^3-a-1", "K<a> := NumberField(Polynomial([-1, -1, 0, 1]));"),
    "Q(a)": ("(0,a)", "", "K<a> := FunctionField(Rationals());"),
    "GF(5)(a)": ("(5,a)", "", "K<a> := FunctionField(GF(5));"),
}
PRELUDE = """
P<x, y, z, w> := PolynomialRing(K, 4, "grevlex");
normal := func<pairs | {<Normalize(P!p[1]), p[2]> : p in pairs | TotalDegree(P!p[1]) gt 0}>;
"""


def polynomial(rng: random.Random, variables: str, has_generator: bool) -> str:
    """A polynomial that is not zero in any characteristic."""
    degree = 7 if len(variables) == 1 else rng.choice([1, 2, 2, 3])
    monomials = {
        "*".join(f"{v}^{rng.choice([0, rng.randint(0, degree)])}" for v in variables)
        for _ in range(rng.randint(2, 6))
    }

    def coefficient() -> str:
        constant = rng.randint(-9, 9)
        return (
            f"({constant}+({rng.randint(-2, 2)})*a)"
            if has_generator
            else f"({constant})"
        )

    first, *others = rng.sample(sorted(monomials), len(monomials))
    return (
        "("
        + "+".join(
            [f"{rng.choice([1, 7])}*{first}"] + [f"{coefficient()}*{m}" for m in others]
        )
        + ")"
    )


def case(rng: random.Random, has_generator: bool) -> list[str]:
    """One polynomial to factor, or two for a gcd."""
    variables = VARIABLES[: rng.randint(1, len(VARIABLES))]

    def product(most: int) -> str:
        factors = (
            polynomial(rng, variables, has_generator)
            for _ in range(rng.randint(1, most))
        )
        return "*".join(f"{f}^{rng.choice([1, 1, 1, 1, 2, 3])}" for f in factors)

    kind = rng.random()
    if kind < 0.1:
        # Whether this splits depends on the field.
        exponent = rng.randint(2, 4)
        f, g = (polynomial(rng, variables, False) for _ in range(2))
        return [f"(x*{f})^{exponent}+(1+x*{g})^{exponent}"]
    if kind < 0.5:
        return [product(3)]
    common = product(2)
    return [f"{common}*{product(2)}" for _ in range(2)]


def singular_answers(singular: str, ring: str, cases: list[list[str]]) -> list[str]:
    coefficients, minimal, _ = RINGS[ring]
    lines = [f"ring r = {coefficients}, ({','.join(VARIABLES)}), dp;"]
    lines += [f"minpoly = {minimal};"] if minimal else []
    lines += ["short = 0; list l; int i; string s;"]
    for inputs in cases:
        if len(inputs) == 2:
            lines.append(f"print(string(gcd(poly({inputs[0]}), poly({inputs[1]}))));")
        else:
            lines.append(f'l = factorize(poly({inputs[0]})); s = "<P!1, 1>";')
            lines.append(
                'for (i = 1; i <= ncols(l[1]); i++) { s = s + ", <P!(" + string(l[1][i])'
            )
            lines.append('+ "), " + string(l[2][i]) + ">"; } print(s);')
    script = "\n".join([*lines, "quit;"])
    run = subprocess.run(
        [singular, "-q"],
        input=script,
        capture_output=True,
        text=True,
        check=True,
        timeout=600,
    )
    answers = run.stdout.splitlines()
    if len(answers) != len(cases):
        sys.exit(f"Singular failed over {ring}:\n{run.stdout[-1000:]}")
    return answers


def disagreements(
    gordan: str, ring: str, cases: list[list[str]], answers: list[str]
) -> list[int]:
    lines = [RINGS[ring][2], PRELUDE]
    for inputs, answer in zip(cases, answers):
        if len(inputs) == 2:
            lines.append(
                f"print GCD({inputs[0]}, {inputs[1]}) eq Normalize(P!({answer}));"
            )
        else:
            lines.append(
                f"print normal(Factorization({inputs[0]})) eq normal([{answer}]);"
            )
    run = subprocess.run(
        [gordan, "--timeout", "60"],
        input="\n".join(lines),
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    verdicts = run.stdout.split()
    # A run that stops early counts against the case that stopped it.
    verdicts += ["stopped"] * (len(verdicts) < len(cases))
    return [i for i, verdict in enumerate(verdicts) if verdict != "true"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--gordan", default=Path(__file__).parents[1] / "target/release/gordan"
    )
    parser.add_argument("--count", type=int, default=100, help="inputs for each ring")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("rings", nargs="*", default=list(RINGS))
    arguments = parser.parse_args()
    peers = Path(os.environ.get("GORDAN_PEERS", Path.home() / ".cache/gordan-peers"))
    singular = shutil.which("Singular", path=peers / "sage_wheels/bin") or shutil.which(
        "Singular"
    )
    if singular is None:
        sys.exit("Singular is not installed: run benches/install-peers")
    failures = 0
    for ring in arguments.rings:
        rng = random.Random(f"{arguments.seed} {ring}")
        cases = [case(rng, "a" in RINGS[ring][0]) for _ in range(arguments.count)]
        answers = singular_answers(singular, ring, cases)
        wrong = disagreements(arguments.gordan, ring, cases, answers)
        for i in wrong:
            print(f"  input {cases[i]}\n  Singular gives {answers[i]}")
        print(f"{ring}: {len(cases)} inputs, {len(wrong)} disagreements", flush=True)
        failures += len(wrong)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
