"""Print an expression as TeX, the way that a textbook would set it."""

from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from mosbook.equations.algebra import Equation, Quantity

# As a symbol it stays under the fraction bar.
_ROOT_TWO = Quantity("sqrt_2", r"\sqrt{2}", "1", "the root of two")


class _Tex(LatexPrinter):
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        """Simple terms come first, as in a textbook, but a sum opens without a minus if it can."""

        def weight(term: Any) -> tuple[int, bool]:
            negative = term.could_extract_minus_sign()
            size = -term if negative else term
            return -1 if size.is_Number else sp.count_ops(size), negative

        terms = sorted(super()._as_ordered_terms(expr, order), key=weight)
        powers = [term.as_coeff_Mul()[1].as_base_exp() for term in terms if not term.is_Number]
        if len({base for base, _ in powers}) == 1 and all(n.is_Integer for _, n in powers):
            terms.sort(key=lambda term: abs(term.as_coeff_exponent(powers[0][0])[1]))
        first = next((i for i, term in enumerate(terms) if not weight(term)[1]), 0)
        return [terms.pop(first), *terms]

    def _needs_mul_brackets(self, expr: Any, first: bool = False, last: bool = False) -> bool:
        return not (last and expr.is_Piecewise) and super()._needs_mul_brackets(expr, first, last)

    def _print_Integral(self, expr: Any) -> str:
        return str(super()._print_Integral(expr)).replace(r"\int\limits", r"\int")

    def _print_Derivative(self, expr: Any) -> str:
        """A plain quantity stands on the bar, after the d."""
        tex = str(super()._print_Derivative(expr))
        if not (expr.expr.is_Symbol or isinstance(expr.expr, AppliedUndef)):
            return tex
        name = self._print(expr.expr)
        return tex.removesuffix(f" {name}").replace("}{", f" {name}}}{{", 1)

    def _print_Float(self, expr: Any) -> str:
        return str(super()._print_Float(expr)).replace(r"\cdot", r"\times")

    def _print_Mul(self, expr: Any) -> str:
        """Square roots merge, and a tall factor stands beside the fraction bar, not on it."""
        if any(factor.is_Number for factor in expr.args[1:]):  # left unevaluated on purpose
            return str(super()._print_Mul(expr))
        factors = expr.as_ordered_factors()
        rises = [
            f for f in factors if isinstance(f, expm1) and f.args[0].could_extract_minus_sign()
        ]
        if rises and expr.could_extract_minus_sign():  # −(e⁻ˣ − 1) is 1 − e⁻ˣ
            return str(self._print(-expr / rises[0] * (1 - sp.exp(rises[0].args[0]))))
        roots = [f for f in factors if f.is_Pow and abs(f.exp) == sp.S.Half]
        if len(roots) > 1 and all(root.base.is_positive for root in roots[1:]):
            under = sp.Mul(*(root**2 for root in roots))
            outside = sp.Mul(*(factor for factor in factors if factor not in roots))
            if sp.sqrt(2) in roots and sp.denom(outside.as_coeff_Mul()[0]) % 2 == 0:
                under, outside = under / 4, 2 * outside  # sympy holds 1/√2 as √2/2
            inside = self._print(under)
            before = self.parenthesize(outside, 49) if outside.is_Add else self._print(outside)
            return {"1": "", "-1": "-"}.get(before, before) + rf" \sqrt{{{inside}}}"
        if sp.sqrt(2) in roots and sp.denom(expr.as_coeff_Mul()[0]) % 2 == 0:
            return str(self._print(expr * sp.sqrt(2) / _ROOT_TWO))
        tall = [f for f in factors if not f.is_Number and r"\frac" in self._print(f)]
        tall = [f for f in tall if not (f.is_Pow and f.base.is_Atom)]
        if tall or expr.has(sp.Integral):  # then other functions and integrals go with it
            tall = [f for f in factors if f in tall or isinstance(f, sp.Function | sp.Integral)]
        rest = sp.Mul(*(factor for factor in factors if factor not in tall))
        below = any(factor.is_Pow and factor.exp.is_negative for factor in tall)
        if not tall or below or sp.denom(rest) == 1:
            return str(super()._print_Mul(expr))
        return " ".join([self._print(rest), *(self.parenthesize(f, 49) for f in tall)])

    def _print_exp(self, expr: Any, exp: str | None = None) -> str:
        argument = expr.args[0]
        if sp.count_ops(argument) > 4:
            tex = rf"\exp\left({self._print(argument)}\right)"
        else:
            top, bottom = sp.fraction(argument)
            tex = self._print(top)
            if bottom != 1:
                if top.is_Add:
                    minus = all(term.could_extract_minus_sign() for term in top.args)
                    tex = f"-({self._print(-top)})" if minus else f"({tex})"
                tex += "/" + self.parenthesize(bottom, 50)
            tex = f"e^{{{tex}}}"
        return tex if exp is None else rf"\left({tex}\right)^{{{exp}}}"

    def _print_log(self, expr: Any, exp: str | None = None) -> str:
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"\ln{power}{{\left({self._print(expr.args[0])} \right)}}"

    def _print_expm1(self, expr: Any, exp: str | None = None) -> str:
        tex = rf"\left({self._print(sp.exp(expr.args[0], evaluate=False))} - 1\right)"
        return tex if exp is None else f"{tex}^{{{exp}}}"

    def _print_log1p(self, expr: Any, exp: str | None = None) -> str:
        return self._print_log(sp.log(1 + expr.args[0], evaluate=False), exp)


def tex(item: Any) -> str:
    """TeX of an equation or an expression. Text is taken to be TeX already."""
    if isinstance(item, str):
        return item
    if not isinstance(item, Equation):
        return str(_Tex({"fold_frac_powers": True, "inv_trig_style": "full"}).doprint(item))
    if item.lhs is not None:
        return f"{tex(item.lhs)} = {tex(item())}"
    if isinstance(item(), sp.Tuple):
        return r"\begin{gathered}" + r" \\[1ex] ".join(map(tex, item())) + r"\end{gathered}"
    return tex(item())
