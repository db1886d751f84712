#!/usr/bin/env python3
"""Checks that Singular, Macaulay2 and gcc accept what Export writes, and read the right value.

Usage: benches/check_exports.py [GORDAN [TARGET...]]. The peers are those of benches/install-peers.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

GORDAN = sys.argv[1] if len(sys.argv) > 1 else "target/release/gordan"
os.environ["PATH"] += os.pathsep + str(Path.home() / ".cache/gordan-peers/sage_wheels/bin")

SETUP = """
Q := Rationals(); U<t> := PolynomialRing(Q); K<a> := NumberField(t^2 - 2); F<w> := GF(9);
V<v> := PolynomialRing(K); L<b> := ext<K | v^2 - 3>;
function f(R) P<x,y> := PolynomialRing(R, 2, "grevlex"); return (x + R.1*y)^3 - 5; end function;
P<x,y> := PolynomialRing(Q, 2); N<ring,int,o1,pi> := PolynomialRing(Q, [1, 2, 3, 4]);
"""

# A value, and for some targets a condition that `result` meets there.
CASES: list[tuple[str, dict[str, str]]] = [
    ("-2/3", {"Singular": "3*result == -2", "Macaulay2": "3*result == -2", "C": "result() < -.6"}),
    ("10^30", {"Singular": "result == bigint(10)^30", "Macaulay2": "result == 10^30"}),
    (
        "x^2/2 - 10^12*y/7",
        {
            "Singular": "14*result == 7*x^2 - 2000000000000*y",
            "Macaulay2": "14*result == 7*x^2 - 2*10^12*y",
            "C": "result(4, 0) == 8",
        },
    ),
    (
        "(x + 1)/(y^2 - 2)",
        {
            "Singular": "result*(y^2 - 2) == x + 1",
            "Macaulay2": "result*(y^2 - 2) == x + 1",
            "C": "result(3, 2) == 2",
        },
    ),
    ("f(K)", dict.fromkeys(["Singular", "Macaulay2"], "result == (x + a*y)^3 - 5")),
    ("f(F)", dict.fromkeys(["Singular", "Macaulay2"], "result == (x + w*y)^3 - 5")),
    ("f(L)", {"Macaulay2": "result == (x + b*y)^3 - 5"}),
    ("f(GF(4294967291))", {"C": "result(4294967290, 4294967290) == 4294967278"}),
    *[
        (f"f({ring})", {})
        for ring in ["Integers()", "Integers(6)", "GF(7)", "GF(2^61-1)", "GF(3^30)"]
        + ["CyclotomicField(5)", "FunctionField(Q, 1)", "FunctionField(Integers())", "U"]
    ],
    ("LaurentPolynomialRing(Q, 2).1^-2 + 1", {"C": "result(2, 1) == 1.25"}),
    (
        "quo<P | x^2 - y>.1^3",
        # Singular's == compares representatives.
        {"Singular": "reduce(result - x1^3, std(0)) == 0", "Macaulay2": "result == x1^3"},
    ),
    ("ring^2 + int*o1 - pi", {}),
    ('PolynomialRing(Q, 3, "elim", 1).2', {}),
    ('PolynomialRing(Q, 2, "glex").2', {}),
    ("ideal<P | x^2, x*y - 1/2>", {}),
    ("ideal<P | >", {}),
    ("Matrix([[x, 1/2], [0, y]])", {}),
    ("Matrix([[1, -2], [3, 10^20]])", {}),
    ('<1, "a\\"; \\\\ ??/", true, [x, y], []>', {}),
    ('rec<recformat<n, int> | n := [1/2], int := "a">', {}),
    ("Alt(4)", {}),
    ("MatrixGroup<2, K | [0, a, 1/a, 0]>", {}),
    ("InvariantRing(Alt(3), Q)", {}),
    ("InvariantField(Sym(2), Q)", {}),
]


def judge(target: str, text: str, condition: str, folder: Path) -> str:
    """What the target objects to, if anything."""
    if target == "Singular":
        file, ending = "case.sing", f'if ({condition or 1}) {{ "accepted"; }}\nquit;'
        commands = [["Singular", "-q", file]]
    elif target == "Macaulay2":
        file, ending = "case.m2", f'assert({condition or "true"}); print "accepted"'
        commands = [["M2", "--script", file]]
    else:
        file = "case.c"
        ending = f'#include <stdio.h>\nint main(void) {{ if ({condition or 1}) puts("accepted"); }}'
        commands = [["gcc", "-std=c99", "-Wall", "-Werror", file], ["./a.out"]]
    (folder / file).write_text(f"{text}\n{ending}\n")
    for command in commands:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, input="", timeout=120, check=False
        )
        if done.returncode:
            break
    said = (done.stdout + done.stderr).strip()
    return "" if said == "accepted" else said or "the value is wrong"


def main() -> int:
    faults = 0
    for value, conditions in CASES:
        for target in sys.argv[2:] or ["Singular", "Macaulay2", "C"]:
            command = [GORDAN, "-e", f'{SETUP} Export({value}, "{target}");']
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode:
                print(f"refused  {target}, {value}: {done.stderr.splitlines()[0]}")
                faults += target in conditions
                continue
            with tempfile.TemporaryDirectory() as folder:
                objection = judge(target, done.stdout, conditions.get(target, ""), Path(folder))
            if objection:
                print(f"FAILED   {target}, {value}:\n{done.stdout}{objection}", flush=True)
                faults += 1
    print(f"{len(CASES)} values, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
