"""SymPy's expressions as formulas, which hold at any precision."""

import sys
from functools import reduce
from typing import Any, Callable

import numpy as np

from ._errors import InputError
from ._functions import Function

_SAME = (
    "exp expm1 log log1p log10 sin cos tan sec csc cot asin acos atan atan2 sinh cosh tanh sech"
    " coth asinh acosh atanh erf gamma besselj bessely binomial jacobi sign re im"
)
_FORMS = {
    "Abs": "abs({})",
    "acot": "atan(1/{})",
    "conjugate": "conj({})",
    "csch": "(1/sinh({}))",
    "Equality": "{} = {}",
    "factorial": "gamma({} + 1)",
    "Heaviside": "heaviside({})",
    "legendre": "jacobi({}, 0, 0, {})",
    "Pow": "({}^{})",
    "Exp1": "exp(1)",
    "GoldenRatio": "((1 + sqrt(5))/2)",
    "ImaginaryUnit": "i",
    "Infinity": "inf",
    "NegativeInfinity": "-inf",
    "Pi": "pi",
}
_LONGEST = 20_000


class _NoFormula(Exception):
    pass


def _sympy() -> Any:
    """SymPy is optional, so it is used only if the caller has imported it."""
    return sys.modules.get("sympy")


def is_expression(value: Any) -> bool:
    sympy = _sympy()
    return sympy is not None and isinstance(value, (sympy.Expr, sympy.Eq, sympy.Poly))


def converted(expression: Any, key: str) -> str | Function:
    """A formula if run files have all its functions, and else a function of its symbols."""
    sympy = _sympy()
    is_lambda = isinstance(expression, sympy.Lambda)
    body = expression.expr if is_lambda else expression
    body = body.as_expr() if isinstance(body, sympy.Poly) else body
    try:
        if not is_lambda and len(text := _formula(body)) <= _LONGEST:
            return text
    except _NoFormula:
        pass
    body = body.doit()
    bound = list(expression.variables) if is_lambda else []
    free = sorted(body.free_symbols - set(bound), key=str)
    symbols = bound + free
    if body.is_number and not symbols:
        return _formula(body.evalf(260))
    if body.atoms(sympy.core.function.AppliedUndef):
        raise InputError(f"{key}: {body} holds a function that formulas do not have")
    names = [_name(symbol) for symbol in symbols]
    return Function(_numeric(symbols, body), key, names, has_exact_names=bool(free))


def _numeric(symbols: list[Any], body: Any) -> Callable[..., Any]:
    sympy = _sympy()
    quick = sympy.lambdify(symbols, body)
    slow = np.vectorize(sympy.lambdify(symbols, body, "mpmath"), otypes=[complex])

    def evaluate(*points: Any) -> Any:
        try:
            return quick(*points)
        except (NameError, TypeError):
            # NumPy lacks most special functions.
            return slow(*points)

    return evaluate


def _name(symbol: Any) -> str:
    return str(symbol.name).lstrip("\\")


def _formula(node: Any) -> str:
    sympy = _sympy()
    kind = type(node).__name__
    if node.is_Symbol:
        return _name(node)
    # An unknown function, as in u(t, x), is a field.
    if isinstance(node, sympy.core.function.AppliedUndef) and all(a.is_Symbol for a in node.args):
        return kind
    if node.is_Rational or node.is_Float:
        # A float is its shortest decimal, as everywhere.
        text = repr(float(node)) if node.is_Float and node._prec == 53 else str(node)
        return text if text.isdigit() else f"({text})"
    if node.is_Derivative:
        return reduce(lambda of, by: f"d{_name(by)}({of})", node.variables, _formula(node.expr))
    if node.is_Mul or node.is_Pow:
        above, below = sympy.fraction(node, exact=True)
        if below != 1:
            return f"({_formula(above)}/{_formula(below)})"
    if node.is_Pow and node.exp == sympy.S.Half:
        return f"sqrt({_formula(node.base)})"
    if kind not in {*_FORMS, *_SAME.split(), "Add", "Mul", "Max", "Min", "LambertW"}:
        raise _NoFormula
    parts = [_formula(argument) for argument in node.args]
    if kind in ("Add", "Mul"):
        return f"({(' + ' if node.is_Add else '*').join(parts)})"
    if kind in ("Max", "Min"):
        return reduce(lambda a, b: f"{kind.lower()}({a}, {b})", parts)
    if kind in ("LambertW", "log") and len(parts) > 1:
        raise _NoFormula
    return _FORMS[kind].format(*parts) if kind in _FORMS else f"{kind.lower()}({', '.join(parts)})"
