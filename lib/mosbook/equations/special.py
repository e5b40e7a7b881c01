"""Functions that sympy lacks. Their numeric namesakes are in `mosbook.models.special`."""

from typing import Any

import sympy as sp


class fermi_dirac(sp.Function):
    """The Fermi-Dirac integral `fermi_dirac(order, eta)`, which tends to exp(eta) for eta ≪ 0."""

    nargs = 2

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        if argindex != 2:
            return super().fdiff(argindex)
        order, eta = self.args
        return sp.log(1 + sp.exp(eta)) if order == 1 else fermi_dirac(order - 1, eta)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        order, eta = self.args
        if not eta.is_number:
            return None
        return sp.re(-sp.polylog(order + 1, -sp.exp(eta))._eval_evalf(prec))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        order, eta = self.args
        power = f"^{{{exp}}}" if exp else ""
        inside = printer._print(eta)
        bracket = rf"\left({inside}\right)" if r"\frac" in inside else f"({inside})"
        return rf"\mathcal{{F}}_{{{order}}}{power}{bracket}"


class softplus(sp.Function):
    """ln(1 + eˣ), kept whole so that it can be evaluated without overflow."""

    nargs = 1

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 1 / (1 + sp.exp(-self.args[0]))

    def _eval_rewrite_as_log(self, argument: sp.Expr, **hints: Any) -> sp.Expr:
        return sp.log(1 + sp.exp(argument))

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return self.rewrite(sp.log)._eval_evalf(prec) if self.args[0].is_number else None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        power = f"^{{{exp}}}" if exp else ""
        return rf"\ln{power}\left(1 + {printer._print(sp.exp(self.args[0]))}\right)"


class radical(sp.Function):
    """`radical(x, n)` is the n-th root of x, which sympy does not split into its factors' roots."""

    nargs = 2

    def doit(self, **hints: Any) -> sp.Expr:
        return sp.root(*self.args)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return self.doit()._eval_evalf(prec) if self.args[0].is_number else None

    def _latex(self, printer: Any) -> str:
        index = "" if self.args[1] == 2 else f"[{self.args[1]}]"
        return rf"\sqrt{index}{{{printer._print(self.args[0])}}}"

    def _numpycode(self, printer: Any) -> str:
        return f"(({printer._print(self.args[0])}) ** (1 / {self.args[1]}))"

    def _javascript(self, printer: Any) -> str:
        return f"Math.pow({printer._print(self.args[0])}, 1 / {self.args[1]})"


def gathered(product: sp.Expr, outside: sp.Expr = sp.S.One, index: int = 2) -> sp.Expr:
    """A positive product, rewritten as `outside` times a single root."""
    return outside * radical((product / outside) ** index, index)
