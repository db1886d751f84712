#!/usr/bin/env python3
"""Time products, exact quotients and gcds of large polynomials beside FLINT.

    polynomials.py [--gordan PATH] [PATTERN]

Needs python-flint. Both systems get the same polynomials and one thread, and are timed by their
own clocks. Exits 1 if the numbers of terms of their results differ.
"""

from __future__ import annotations

import argparse
import fnmatch
import importlib
import random
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

PRIME = 1073741827
RINGS = {"Z": "Integers()", "Q": "Rationals()", "GF(p)": f"GF({PRIME})"}
# Each operation is repeated for this long, since gordan's clock counts milliseconds.
SECONDS = 0.1


def sparse(seed: int, variables: str, terms: int, degree: int) -> str:
    rng = random.Random(seed)

    def term() -> str:
        powers = (f"{v}^{rng.randint(0, degree)}" for v in variables)
        return "*".join([str(rng.randint(1, 999)), *powers])

    return " + ".join(term() for _ in range(terms))


def dense_univariate(seed: int) -> str:
    """Of degree 9999, as a product that is short to write."""
    rng = random.Random(seed)
    sums = (
        " + ".join(f"{rng.randint(1, 99)}*x^{step * i}" for i in range(100))
        for step in (1, 100)
    )
    return "*".join(f"({text})" for text in sums) + " + 1"


# The variables, then a, b and c. A product is a*b, a quotient a*b/b, a gcd that of a*c and b*c.
WORKLOADS: dict[str, tuple[str, ...]] = {
    "dense": ("xyzt", "(1+x+y+z+t)^20", "(1+x+y+z+t)^20+1"),
    "sparse": ("xyztu", "(1+x+y+2*z^2+3*t^3+5*u^5)^10", "(1+u+t+2*z^2+3*y^3+5*x^5)^10"),
    "univariate": ("x", dense_univariate(0), dense_univariate(1)),
    "univariate gcd": ("x", *(dense_univariate(seed) for seed in range(3))),
    "dense gcd": ("xyzt", "(1+x+y+z+t)^10+x", "(2+x-y+z-t)^10+y", "(1-x+y+2*z+t)^10+3"),
    "sparse gcd": ("xyztuvw", *(sparse(seed, "xyztuvw", 105, 9) for seed in range(3))),
}


def operations(polynomials: tuple[str, ...]) -> dict[str, str]:
    if len(polynomials) == 3:
        return {"gcd": "GCD(f, g)"}
    return {"product": "a*b", "quotient": "ExactQuotient(f, b)"}


def run_gordan(
    gordan: str, ring: str, workload: tuple[str, ...]
) -> list[tuple[float, int]]:
    variables, polynomials = workload[0], workload[1:]
    script = f"P<{','.join(variables)}> := PolynomialRing({RINGS[ring]}, {len(variables)});\n"
    for name, text in zip("abc", polynomials):
        script += f"{name} := ({text}){'/6' if ring == 'Q' else ''};\n"
    script += "f := a*c; g := b*c;\n" if len(polynomials) == 3 else "f := a*b;\n"
    for code in operations(polynomials).values():
        script += f"""n := 0; start := Cputime();
            repeat h := {code}; n +:= 1; until Cputime(start) gt {SECONDS};
            print Cputime(start)/n, Length(h);\n"""
    command = [gordan, "--threads", "1", "--timeout", "60"]
    output = subprocess.run(
        command, input=script, stdout=subprocess.PIPE, text=True, check=True
    )
    rows = (line.split() for line in output.stdout.splitlines())
    return [(float(seconds), int(terms)) for seconds, terms in rows]


def run_flint(ring: str, workload: tuple[str, ...]) -> list[tuple[float, int]]:
    flint = importlib.import_module("flint")
    variables, polynomials = tuple(workload[0]), workload[1:]
    if ring == "GF(p)":
        context = flint.nmod_mpoly_ctx.get(variables, modulus=PRIME)
    else:
        context = (flint.fmpz_mpoly_ctx if ring == "Z" else flint.fmpq_mpoly_ctx).get(
            variables
        )
    names: dict[str, Any] = dict(zip(variables, context.gens()))
    for name, text in zip("abc", polynomials):
        names[name] = eval(text.replace("^", "**"), names) / (6 if ring == "Q" else 1)
    names["f"] = names["a"] * names.get("c", names["b"])
    names["g"] = names["b"] * names.get("c", 1)
    names.update(GCD=lambda f, g: f.gcd(g), ExactQuotient=lambda f, g: f / g)
    results = []
    for code in operations(polynomials).values():
        count, start = 0, time.process_time()
        while time.process_time() - start <= SECONDS:
            result = eval(code, names)
            count += 1
        results.append(((time.process_time() - start) / count, len(result)))
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--gordan", default=Path(__file__).parents[1] / "target/release/gordan"
    )
    parser.add_argument("pattern", nargs="?", default="*")
    arguments = parser.parse_args()
    print("| workload | ring | terms of the result | gordan (s) | FLINT (s) | ratio |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for name in fnmatch.filter(WORKLOADS, arguments.pattern):
        workload = WORKLOADS[name]
        for ring in RINGS:
            both = zip(
                run_gordan(arguments.gordan, ring, workload), run_flint(ring, workload)
            )
            for operation, (ours, theirs) in zip(operations(workload[1:]), both):
                if ours[1] != theirs[1]:
                    print(
                        f"{name} over {ring}: {ours[1]} terms, but FLINT has {theirs[1]}"
                    )
                    return 1
                times = f"{ours[0]:.3f} | {theirs[0]:.3f} | {ours[0] / theirs[0]:.1f}"
                print(
                    f"| {name.split()[0]} {operation} | {ring} | {ours[1]} | {times} |",
                    flush=True,
                )
    return 0


if __name__ == "__main__":
    sys.exit(main())
