#!/usr/bin/env python3
"""Checks that other systems accept what Export writes, and read the right value.

Usage: benches/check_exports.py [GORDAN [TARGET...]]. The targets Singular, Macaulay2, Sage, C and
LaTeX need the commands Singular, M2, sage, gcc and pdflatex. benches/install-peers has the first two.
"""

import os
import string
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
W<p,q,r,s> := PolynomialRing(Q, 4); E<c,d,g,h> := LaurentPolynomialRing(Q, 4);
function named(R, names) AssignNames(~R, names); return R; end function;
function sum(R) return &+[i*R.i^2 : i in [1..Rank(R)]]; end function;
function cubic(k, name)
    R := named(ext<k | PolynomialRing(k).1^3 - 5>, [name]); return PolynomialRing(R, 2).1*R.1^2;
end function;
"""

TARGETS = ["Singular", "Macaulay2", "Sage", "C", "LaTeX"]
ALGEBRA = TARGETS[:3]

# A caller may include any of these before the exported text.
HEADERS = (
    "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal "
    "stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath "
    "threads time uchar wchar wctype"
)

# The names that stay as they are, and some that are reserved before or after a 0 is appended.
GREEK = "alpha beta gamma delta epsilon eta theta kappa mu nu xi rho sigma tau phi chi omega"
WORDS = "quotient log1 exp1 x2 e1 o1 j0 y1 i386 complex errno linux result out lambda ii sum"
WORDS += " E4 EDOM SIGMA PRIx vI"
NAMES = [*string.ascii_letters, *GREEK.split(), *WORDS.split()]
LISTED = str(NAMES).replace("'", '"')

# A value, and for some targets a condition that `result` meets there, or "refused" or "skipped".
CASES: list[tuple[str, dict[str, str]]] = [
    ("-2/3", dict.fromkeys(ALGEBRA, "3*result == -2") | {"C": "result() < -.6"}),
    ("10^30", dict.fromkeys(ALGEBRA, "result == 10^30") | {"Singular": "result == bigint(10)^30"}),
    (
        "x^2/2 - 10^12*y/7",
        {
            "Singular": "14*result == 7*x^2 - 2000000000000*y",
            "Macaulay2": "14*result == 7*x^2 - 2*10^12*y",
            "Sage": "14*result == 7*x^2 - 2*10^12*y",
            "C": "result(4, 0) == 8",
        },
    ),
    (
        "(x + 1)/(y^2 - 2)",
        dict.fromkeys(ALGEBRA, "result*(y^2 - 2) == x + 1") | {"C": "result(3, 2) == 2"},
    ),
    ("f(K)", dict.fromkeys(ALGEBRA, "result == (x + a*y)^3 - 5")),
    ("f(F)", dict.fromkeys(ALGEBRA, "result == (x + w*y)^3 - 5")),
    ("f(L)", dict.fromkeys(["Macaulay2", "Sage"], "result == (x + b*y)^3 - 5")),
    ("f(GF(4294967291))", {"C": "result(4294967290, 4294967290) == 4294967278"}),
    *[
        (f"f({ring})", {"Sage": "(result + 5)(1, 0) == 1"})
        for ring in ["Integers()", "Integers(6)", "GF(7)", "GF(2^61-1)", "GF(3^30)"]
        + ["CyclotomicField(5)", "FunctionField(Q, 1)", "FunctionField(Integers())", "U"]
        + ["FunctionField(K, 2)", "FunctionField(F, 2)", "P", "quo<P | x^2 - y>"]
        + ["ext<F | PolynomialRing(F).1^2 - w>", "PowerSeriesRing(Q)"]
    ],
    ("LaurentPolynomialRing(Q, 2).1^-2 + 1", {"C": "result(2, 1) == 1.25", "Sage": "result(2, 1) == 5/4"}),
    (
        "quo<P | x^2 - y>.1^3",
        # Singular's == compares representatives.
        dict.fromkeys(ALGEBRA, "result == x1^3")
        | {"Singular": "reduce(result - x1^3, std(0)) == 0"},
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
    ("Alt(4)", {"Sage": "result.order() == 12"}),
    ("sub<Sym(3) | >", {"Sage": "result.order() == 1 and result.degree() == 3"}),
    ("Sym(3)!(1, 2, 3)", {"Sage": "result(1) == 2"}),
    ("MatrixGroup<2, K | [0, a, 1/a, 0]>", {"Sage": "result.gen(0).matrix()[0, 1] == a"}),
    *[
        (f"MatrixGroup<1, {ring} | [-1]>", {"Sage": "result.gen(0).matrix() == -1"})
        for ring in ["L", "QuadraticField(5)", "CyclotomicField(5)", "FunctionField(K)", "U"]
        + ["GF(3^30)", "ext<F | PolynomialRing(F).1^2 - w>"]
    ],
    ("SL(2, F)", {"Sage": "result.order() == 720"}),
    ("InvariantRing(Alt(3), Q)", {}),
    ("InvariantField(Sym(2), Q)", {}),
    ("[* Integers(), Q, F, K, L, E, U, FieldOfFractions(P), quo<P | x^2> *]", {}),
    ("ideal<U | t^2 - 1>", {"Sage": "t^4 - 1 in result and t - 1 not in result"}),
    ("quo<U | t^2 - 1>.1", {"Sage": "result^2 == 1 and result != 1"}),
    ("ideal<E | c - 1/d>", {"Sage": "c*d - 1 in result"}),
    ("1/(1 - PowerSeriesRing(Q, 5).1)", {"Sage": "result.list() == [1]*5 and result.prec() == 5"}),
    ("(x + y + 1)^80", {"Sage": "result(1, 1) == 3^80", "Singular": "result == (x + y + 1)^80"}),
    ("ScalarMatrix(12, 1/2)", {"Sage": "result.trace() == 6", "Singular": "trace(result) == 6"}),
    ("ZeroMatrix(Q, 0, 2)", {"Sage": "result.dimensions() == (0, 2)"}),
    ("[* 1.5, -2.5e-30, 1.0e30, {1, 2}, Vector([1, 2]) *]", {"Sage": "result[0] == 3/2"}),
    ('"é α #$%&_{}~^<>|`\\n"', {"Sage": "result[2] == chr(0x3B1)"}),
    # These characters need fonts that pdfLaTeX lacks.
    ('"≤ 中 😀"', {"Sage": "result[4] == chr(0x1F600)", "LaTeX": "skipped"}),
    ('PolynomialRing(Q, 2, "weight", [1, 2, 1, 0]).1', {}),
    # Singular packs exponents into 16 bits by default, and so does Sage, which builds on it.
    *[
        (
            f"p^{n}*q^{n} + s",
            {
                "Singular": f"leadexp(result) == intvec({n}, {n}, 0, 0)",
                "Macaulay2": f"first exponents result == {{{n}, {n}, 0, 0}}",
                "Sage": f"tuple(result.degrees()) == ({n}, {n}, 0, 1)",
            },
        )
        for n in [16383, 16384, 32768, 40000, 70000, 10**9]
    ],
    (
        "named(quo<W | q^70000 - r>, [\"p\", \"q\", \"r\", \"s\"]).1^80000",
        {"Singular": "refused", "Sage": "result.lift().degree() == 80000"},
    ),
    *[
        (
            f"quo<R | R.1^{d} - R.2>.2^{d} where R is PolynomialRing(Q, {n})",
            {"Singular": f"deg(result) == {d} and deg(ideal(basering)[1]) == {d}"},
        )
        for n, d in [(2, 2**30 - 1), (3, 2**19 - 1), (4, 2**15 - 1), (9, 2**15 - 1)]
    ],
    ("ideal<W | p^70000 - q>", {"Singular": "deg(result[1]) == 70000"}),
    ("1/(p^40000 + q)", dict.fromkeys(ALGEBRA, "result*(p^20000*p^20000 + q) == 1")),
    ("1/(p^70000 + q)", {"Singular": "refused", "Sage": "result.denominator().degree() == 70000"}),
    ("1/(x^70000 + y)", {"Singular": 'find(string(result), "70000")'}),
    (
        "c^-40000 + d*c^-30000",
        {"Singular": "denominator(result) == c^40000", "Sage": "result(2, 0, 1, 1) == 2^-40000"},
    ),
    ("c^-40000 + c^40000", {"Singular": "refused", "Sage": "len(result.dict()) == 2"}),
    ("c^-30000 + c^30000", {"Singular": "numerator(result) == c^60000 + 1", "Sage": "result != 0"}),
    (
        "PolynomialRing(E, 2).1*(1/c - d) - 1/g",
        {"Singular": "result == x1*(1/c - d) - 1/g", "Macaulay2": "refused"},
    ),
    ("(p*q*r)^(10^9) + s", {"Singular": "leadexp(result)[3] == 10^9"}),
    ("t^1000000 + 1", dict.fromkeys(ALGEBRA, "result - 1 == t^1000000")),
    ("c^-70000 + c^70000", {"Singular": "refused", "Sage": "len(result.dict()) == 2"}),
    (
        f"sum(named(PolynomialRing(Q, {len(NAMES)}), {LISTED}))",
        {
            "Singular": f"size(result) == {len(NAMES)} and deg(result) == 2",
            "Macaulay2": f"#terms result == {len(NAMES)}",
            "Sage": f"result.coefficients() == [1..{len(NAMES)}]",
            "C": f"result({', '.join('1' for _ in NAMES)}) == {sum(range(len(NAMES) + 1))}",
        },
    ),
    (f"1/sum(named(PolynomialRing(Q, {len(NAMES)}), {LISTED}))", {}),
    *[
        (f"<cubic({field}, name) : name in {LISTED}>", {"Sage": "all(f.lc()^3 == 25 for f in result)"})
        for field in ["Q", "GF(7)", "GF(2^31 - 1)"]
    ],
    ('cubic(Q, "I")', {"C": "result(1, 0, 2*I) == -4"}),
]


def judge(target: str, text: str, condition: str, folder: Path) -> str:
    """What the target objects to, if anything."""
    if target == "Singular":
        file, ending = "case.sing", f'if ({condition or 1}) {{ "accepted"; }}\nquit;'
        commands = [["Singular", "-q", file]]
    elif target == "Macaulay2":
        file, ending = "case.m2", f'assert({condition or "true"}); print "accepted"'
        commands = [["M2", "--script", file]]
    elif target == "Sage":
        file, ending = "case.sage", f'assert {condition or True}\nprint("accepted")'
        commands = [["sage", file]]
    elif target == "LaTeX":
        file, ending = "case.tex", "\\end{document}"
        preamble = "\\documentclass{article}\\usepackage{amsmath,amssymb}\\begin{document}"
        text = f"{preamble}\n${text}$"
        commands = [["pdflatex", "-halt-on-error", file], ["echo", "accepted"]]
    else:
        file = "case.c"
        text = "".join(f"#include <{name}.h>\n" for name in HEADERS.split()) + text
        ending = f'int main(void) {{ if ({condition or 1}) puts("accepted"); }}'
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
        for target in sys.argv[2:] or TARGETS:
            condition = conditions.get(target, "")
            if condition == "skipped":
                continue
            command = [GORDAN, "-e", f'{SETUP} Export({value}, "{target}");']
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode:
                is_fault = condition not in ("", "refused")
                verdict = "FAILED " if is_fault else "refused"
                print(f"{verdict}  {target}, {value[:80]}: {done.stderr.splitlines()[0]}")
                faults += is_fault
                continue
            objection = "the target cannot hold this value"
            if condition != "refused":
                with tempfile.TemporaryDirectory() as folder:
                    objection = judge(target, done.stdout, condition, Path(folder))
            if objection:
                print(f"FAILED   {target}, {value[:80]}:\n{done.stdout[:600]}")
                print(objection[-600:], flush=True)
                faults += 1
    print(f"{len(CASES)} values, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
