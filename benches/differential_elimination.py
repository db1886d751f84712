#!/usr/bin/env python3
"""Compares RosenfeldGroebner with BLAD on seeded systems, by membership in the radical ideal.

Usage: benches/differential_elimination.py [GORDAN [COUNT [SEED]]]. It needs
`pip install DifferentialAlgebra sympy`. The polynomials that are tested are the equations of the
chains of both programs, and products of one from each chain, which always lie in the ideal.
"""

from __future__ import annotations

import re
import subprocess
import sys
from random import Random

sys.dont_write_bytecode = True
from differential_systems import System

SECONDS = 5
MAX_LENGTH = 3000


def random_system(rng: Random) -> System:
    derivations = rng.choice(["t", "xy"])
    unknowns = list("uvw"[: rng.randint(1, 3 if derivations == "t" else 2)])

    def derivative() -> str:
        by = sorted(rng.choices(derivations, k=rng.choice([0, 0, 1, 1, 1, 2])))
        return rng.choice(unknowns) + (f"[{','.join(by)}]" if by else "")

    def term(degree: int) -> str:
        return "*".join([str(rng.choice([1, -1, 2, -3])), *(derivative() for _ in range(degree))])

    def equation() -> str:
        return "+".join(term(rng.choice(degrees)) for degrees in [[1, 2], [1, 2], [0, 1, 1]])

    count = len(unknowns) + rng.choice([0, 1] if derivations == "xy" else [-1, 0, 0, 0, 1])
    blocks = "".join(name + rng.choice([" ", " > "]) for name in unknowns).rstrip(" >")
    return System(derivations, blocks, [equation() for _ in range(max(count, 1))])


def run(command: list[str], program: str) -> list[str] | None:
    """The lines that a program prints, unless it takes too long."""
    try:
        done = subprocess.run(
            command, input=program, capture_output=True, text=True, timeout=SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        return None
    if done.returncode and command[0] != sys.executable:
        raise RuntimeError(f"{program}\n{done.stderr}")
    return None if done.returncode else done.stdout.splitlines()


def probes(chains: list[list[str]], rng: Random) -> list[str]:
    """Some equations of the chains, and two products that vanish on all of them."""
    equations = [f for chain in chains for f in chain]
    products = ["*".join(f"({rng.choice(chain or ['0'])})" for chain in chains) for _ in range(2)]
    chosen = rng.sample(equations, min(len(equations), 6)) + [f or "1" for f in products]
    return [f for f in chosen if len(f) < MAX_LENGTH]


def compare(gordan: str, system: System, rng: Random) -> str:
    ours = run([gordan], system.gordan() + 'for C in chains do Join([Sprint(f) : f in Equations(C)], ";"); end for;')
    theirs = run([sys.executable], system.blad() + "for C in chains: print(*C.equations(), sep=';')")
    if ours is None or theirs is None:
        return {(True, True): "neither", (True, False): "only BLAD"}.get((ours is None, theirs is None), "only gordan")
    ours = [re.sub(r"_([a-z]+)", lambda m: f"[{','.join(m[1])}]", line) for line in ours]
    lines = [[line.replace("^", "**").replace(" ", "") for line in own] for own in (ours, theirs[1:])]
    tests = [f for own in lines for f in probes([[f for f in c.split(";") if f] for c in own], rng)]
    listed = ", ".join(tests)
    question = f"for f in [D | {system.in_gordan(listed)}] do forall{{C : C in chains | f in C}}; end for;"
    ours = run([gordan], system.gordan() + question)
    question = f"for f in [{listed}]: print(all(C.differential_prem(sympy.sympify(f))[1] == 0 for C in chains))"
    theirs = run([sys.executable], system.blad() + question)
    if ours is None or theirs is None:
        return "too long to test"
    return "agree" if ours == [line.lower() for line in theirs[1:]] else "DISAGREE"


def main() -> int:
    gordan = sys.argv[1] if len(sys.argv) > 1 else "target/release/gordan"
    count, seed = (int(word) for word in (sys.argv[2:] + ["300", "1"][len(sys.argv[2:]) :]))
    verdicts: dict[str, int] = {}
    while verdicts.get("agree", 0) + verdicts.get("DISAGREE", 0) < count:
        rng = Random(f"{seed} {sum(verdicts.values())}")
        system = random_system(rng)
        verdict = compare(gordan, system, rng)
        verdicts[verdict] = verdicts.get(verdict, 0) + 1
        if verdict != "agree":
            print(verdict, system, flush=True)
    print(verdicts)
    return int("DISAGREE" in verdicts)


if __name__ == "__main__":
    sys.exit(main())
