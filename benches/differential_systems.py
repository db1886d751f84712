"""Systems of differential equations, each written once and rendered for gordan and for BLAD.

A derivative is written as `u[x,y]`, and a power with `**`. BLAD is Boulier's library, which PyPI has
as DifferentialAlgebra.
"""

from __future__ import annotations

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class System:
    """`blocks` is the ranking, as in "u v > y". The race asks for the orders of the general chain."""

    derivations: str
    blocks: str
    equations: list[str]
    parameters: str = ""

    def unknowns(self) -> list[list[str]]:
        return [block.split() for block in self.blocks.split(">")]

    def in_gordan(self, text: str) -> str:
        def derivative(match: re.Match[str]) -> str:
            result = match[1]
            for name in match[2].split(","):
                result = f'Derivative({result}, "{name}")'
            return result

        return re.sub(r"(\w+)\[([\w,]+)\]", derivative, text).replace("**", "^")

    def gordan(self) -> str:
        """A program that leaves the decomposition in `chains`."""
        names = [name for block in self.unknowns() for name in block]
        field, parameters = "K := Rationals();", self.parameters.split()
        if parameters:
            field = f"K<{','.join(parameters)}> := FunctionField(Rationals(), {len(parameters)});"
        derivations = ",".join(f'"{name}"' for name in self.derivations)
        return (
            f"{field}\nD<{','.join(names)}> := DifferentialPolynomialRing(K, {len(names)}, "
            f"[{derivations}] : Blocks := {[len(block) for block in self.unknowns()]});\n"
            f"chains := RosenfeldGroebner([D | {self.in_gordan(', '.join(self.equations))}]);\n"
        )

    def blad(self) -> str:
        """The same in Python, which also prints BLAD's time."""
        names = " ".join(name for block in self.unknowns() for name in block)
        blocks = ",".join(f"[{','.join(block)}]" for block in self.unknowns())
        parameters = ",".join(self.parameters.split())
        field = f"BaseFieldExtension(generators=[{parameters}], ring=R)" if parameters else "None"
        return (
            "import time, sympy\nfrom DifferentialAlgebra import *\n"
            f"sympy.var('{' '.join(self.derivations)} {self.parameters}')\n"
            f"{names.replace(' ', ',')}, = map(sympy.IndexedBase, '{names}'.split())\n"
            f"R = DifferentialRing(derivations=[{','.join(self.derivations)}], "
            f"blocks=[{blocks}{f',[{parameters}]' if parameters else ''}], "
            f"parameters=[{parameters}], notation='jet')\n"
            f"equations = [{', '.join(self.equations)}]\nstart = time.perf_counter()\n"
            f"chains = R.RosenfeldGroebner(equations, basefield={field})\n"
            "print('SECONDS', time.perf_counter() - start)\n"
        )

    def programs(self) -> dict[str, str]:
        return {
            "gordan": self.gordan()
            + 'printf "RESULT %o\\n", Sort([Order(Leader(f)) : f in Equations(chains[1])]);\n',
            "blad": self.blad()
            + "leaders = chains[0].leading_derivative()\n"
            + "print('RESULT', sorted(len(getattr(v, 'indices', [])) for v in leaders))\n",
        }


def model(states: str, rates: list[str], output: str, parameters: str = "") -> System:
    """The states are eliminated, which leaves the equation of the output y."""
    equations = [f"{x}[t]-({f})" for x, f in zip(states.split(), rates, strict=True)]
    return System("t", f"{states} > y", [*equations, f"y-({output})"], parameters)


PENDULUM = ["p[t,t]+l*p", "q[t,t]+l*q+g", "p**2+q**2-1"]
EULER = ["u[t]+u*u[x]+v*u[y]+p[x]", "v[t]+u*v[x]+v*v[y]+p[y]", "u[x]+v[y]"]
SYSTEMS = {
    "lorenz": model("u v w", ["a*(v-u)", "u*(b-w)-v", "u*v-c*w"], "w", "a b c"),
    "roessler": model("u v w", ["-v-w", "u+a*v", "b+w*(u-c)"], "u+w", "a b c"),
    "seir": model("s e i", ["-b*s*i", "b*s*i-a*e", "a*e-g*i"], "e+i", "a b g"),
    "volterra": model("u v", ["a*u-b*u*v", "c*u*v-d*v"], "u*v+u", "a b c d"),
    "food-chain": model("u v w", ["u-u*v", "u*v-v-v*w", "2*v*w-w"], "u+w"),
    "virus": model("u v w", ["a-d*u-b*u*w", "b*u*w-c*v", "k*v-m*w"], "u+v", "a b c d k m"),
    "brusselator": model("u v", ["a+u**2*v-b*u-u", "b*u-u**2*v"], "u*v", "a b"),
    "cubic": model("u v", ["u**3+v**2-2*u*v+1", "u**2*v-3*v+u"], "u+v"),
    "pendulum": System("t", "p q > l", PENDULUM, "g"),
    "boulier": System("xy", "u > v", ["u[x]**2-4*u", "u[x,y]*v[y]-u+1", "v[x,x]-u[x]"]),
    "euler": System("txy", "p > u v", EULER),
}
