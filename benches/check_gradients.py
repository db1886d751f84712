#!/usr/bin/env python3
"""Compiles and runs what Export writes with Gradient, and compares it with exact values.

Usage: benches/check_gradients.py [GORDAN]. It needs gcc and gfortran.
"""

import json
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

GORDAN = sys.argv[1] if len(sys.argv) > 1 else "target/release/gordan"
MOLECULE = 'FundamentalInvariants(InvariantRing(MolecularPermutationGroup("{}"), Rationals()){})'
FORM = 'SymmetricPower(StandardModule(ReductiveGroup("SL2")), 5)'

# The functions, the number of their variables, and how to write one out as a polynomial.
CASES = [
    (MOLECULE.format("A4", ""), 6, "f"),
    (MOLECULE.format("A5", " : MaxDegree := 7"), 10, "f"),
    (MOLECULE.format("A3B2C", " : MaxDegree := 4"), 15, "f"),
    ("[x^9/7 - 10^12*y + 1/3, P!0, P!-5, -x*y] where x is P.1 where y is P.2", 2, "f"),
    (f"FundamentalInvariants(InvariantRing({FORM}) : Expand := false)", 6, "Expand(f)"),
]


def output(command: list[str], folder: str = ".") -> str:
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def gordan(functions: str, code: str) -> str:
    setup = f"P := PolynomialRing(Rationals(), 2); F := {functions};"
    return output([GORDAN, "-e", f"{setup} {code}"])


def run(language: str, text: str, point: list[Fraction], count: int) -> list[Fraction]:
    """Each value, followed by its derivatives."""
    n, numbers = len(point), [str(float(c)) for c in point]
    if language == "Python":
        file = "case.py"
        text += f"v, g = result({point!r})\nfor a, row in zip(v, g): print(a, *row)\n"
        commands = [[sys.executable, file]]
    elif language == "C":
        file = "case.c"
        text += f"""#include <stdio.h>
int main(void) {{
    static double x[] = {{{", ".join(numbers)}}}, v[{count}], g[{count}][{n}];
    result(x, v, g);
    for (int i = 0; i < {count}; i++)
        for (int j = -1; j < {n}; j++) printf("%.17g\\n", j < 0 ? v[i] : g[i][j]);
}}"""
        commands = [["gcc", "-std=c99", "-Wall", "-Werror", file], ["./a.out"]]
    else:
        file, listed = "case.f90", ", &\n".join(c + "d0" for c in numbers)
        text += f"""program check
    double precision :: v({count}), g({count}, {n})
    call result([{listed}], v, g)
    print *, (v(i), g(i, :), i = 1, {count})
end program
"""
        commands = [["gfortran", "-std=f2008", "-ffree-line-length-132", file], ["./a.out"]]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, file).write_text(text)
        return [Fraction(word) for word in [output(c, folder) for c in commands][-1].split()]


def main() -> int:
    faults = 0
    for functions, n, expand in CASES:
        point = [Fraction(i * i % 7 + 1, 4) for i in range(n)]
        at = f"[{', '.join(map(str, point))}]"
        derivatives = f"[g] cat [Derivative(g, j) : j in [1..{n}]] where g is {expand}"
        code = f'Export([Evaluate(h, {at}) : h in ({derivatives}), f in F], "JSON");'
        exact = [Fraction(c) for c in json.loads(gordan(functions, code))]
        for language in ["C", "Fortran", "Python"]:
            text = gordan(functions, f'Export(F, "{language}" : Gradient);')
            found = run(language, text, point, len(exact) // (n + 1))
            tolerance = 0 if language == "Python" else Fraction(1, 10**8)
            pairs = zip(found, exact, strict=True)
            is_right = all(abs(a - b) <= tolerance * (1 + abs(b)) for a, b in pairs)
            print("ok    " if is_right else "FAILED", language, len(exact), "numbers")
            faults += not is_right
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
