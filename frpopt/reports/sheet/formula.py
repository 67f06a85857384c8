"""A clause's own source as a formula, in symbols and with its numbers put in."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable, Mapping
from functools import cache
from types import FrameType
from typing import Any

import numpy as np

from frpopt.codes.clause import Step

_CHOICE, _LOGIC, _TEST, _SUM, _PRODUCT, _POWER, _ATOM = range(7)
"""How tightly each form binds."""
_OPERATORS: dict[type, tuple[str, int]] = {
    ast.Add: (" + ", _SUM),
    ast.Sub: (" − ", _SUM),
    ast.Mult: (" × ", _PRODUCT),
    ast.Div: (" / ", _PRODUCT),
    ast.Pow: ("^", _POWER),
    ast.BitAnd: (" and ", _LOGIC),
    ast.BitOr: (" or ", _LOGIC),
}
_TESTS: dict[type, str] = {
    ast.Lt: "<",
    ast.LtE: "≤",
    ast.Gt: ">",
    ast.GtE: "≥",
    ast.Eq: "is",
    ast.NotEq: "is not",
}
_FUNCTIONS = {
    "minimum": "min",
    "fmin": "min",
    "maximum": "max",
    "fmax": "max",
    "sqrt": "√",
    "cbrt": "∛",
    "log": "ln",
}


def figure(value: Any) -> str | None:
    """A single number, flag or word as text; None for anything else."""
    if not isinstance(value, str | int | float | np.generic | np.ndarray) or np.size(value) != 1:
        return None
    item = np.asarray(value).item()
    if isinstance(item, bool):
        return "yes" if item else "no"
    if isinstance(item, str):
        return f"“{item}”"
    if not np.isfinite(item):
        return "none" if np.isnan(item) else "∞" if item > 0 else "−∞"
    text = f"{item:.0f}" if 1e5 <= abs(item) < 1e7 else f"{item:.5g}"
    return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-").replace("-", "−")


def formula_lines(step: Step) -> list[str]:
    """Each statement of the clause in symbols, and then in numbers."""
    statements = _statements(step.formula) if step.formula else []
    if not step.formula or not statements:
        given = ((name, figure(value)) for name, value in step.inputs.items())
        return [", ".join(f"{name} = {text}" for name, text in given if text)]
    parameters = inspect.signature(step.formula).parameters
    constants = {k: v for k, v in step.formula.__globals__.items() if k not in parameters}
    states, lines = _states(step.formula, step.inputs), []
    for name, expression, span in statements:
        before = next(names for line, names in states if line in span)
        after = next((names for line, names in states if line >= span.stop), {})
        if name in after and figure(after[name]) is None:
            continue
        writers = _Writer(constants), _Writer(constants | before)
        first, *others = forms = dict.fromkeys(writer.text(expression) for writer in writers)
        lines += [f"{name or step.symbol} = {first}", *(f"= {form}" for form in others)]
        if (result := figure(after.get(name))) and result not in forms:
            lines[-1] += f" = {result}"
    return lines


@cache
def _statements(formula: Callable[..., Any]) -> list[tuple[str, ast.expr, range]]:
    """Each name, its value and its lines. Nothing, if the function branches or loops."""
    try:
        source, first = inspect.getsourcelines(formula)
        (function,) = ast.parse(textwrap.dedent("".join(source))).body
    except (OSError, SyntaxError, ValueError):
        return []
    found = []
    for statement in getattr(ast.increment_lineno(function, first - 1), "body", []):
        span = range(statement.lineno, statement.end_lineno + 1)
        match statement:
            case ast.Assign([ast.Name(name)], value):
                found.append((name, value, span))
            case ast.Assign([ast.Tuple(names)], ast.Tuple(values)):
                found += [(ast.unparse(n), v, span) for n, v in zip(names, values, strict=True)]
            case ast.Return(ast.Call(ast.Name("Outcome"), values)):
                found += [
                    (n, v, span) for n, v in zip(("capacity", "demand"), values, strict=False)
                ]
            case ast.Return(ast.expr() as value):
                found.append(("", value, span))
            case ast.Expr(ast.Constant()):
                pass
            case _:
                return []
    return found


def _states(
    formula: Callable[..., Any], inputs: Mapping[str, object]
) -> list[tuple[int, dict[str, Any]]]:
    """The values of a pure function's names as it comes to each of its lines."""
    found = []

    def watch(frame: FrameType, event: str, _: object) -> Any:
        if frame.f_code is not formula.__code__:
            return None
        if event == "line":
            found.append((frame.f_lineno, dict(frame.f_locals)))
        return watch

    earlier = sys.gettrace()
    sys.settrace(watch)
    try:
        with np.errstate(all="ignore"):
            formula(**inputs)
    finally:
        sys.settrace(earlier)
    return found


class _Writer:
    """Writes an expression, with a number for each name that has one."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values

    def text(self, node: ast.expr, within: int = _CHOICE) -> str:
        text, binding = self._written(node)
        return f"({text})" if binding < within else text

    def _written(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(value):
                return _atom(figure(value) or str(value))
            case ast.Name(name):
                return _atom(figure(self._values.get(name)) or name)
            case ast.Attribute(ast.Name(owner), name):
                value = getattr(self._values.get(owner), name, None)
                return _atom("π" if name == "pi" else figure(value) or name)
            case ast.UnaryOp(ast.USub(), operand):
                return f"−{self.text(operand, _POWER)}", _SUM
            case ast.UnaryOp(ast.Invert(), operand):
                return f"not {self.text(operand, _ATOM)}", _LOGIC
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                sign, binding = _OPERATORS[type(operator)]
                first = self.text(left, binding + (binding in (_POWER, _LOGIC)))
                return f"{first}{sign}{self.text(right, binding + 1)}", binding
            case ast.Compare(left, [test], [right]) if type(test) in _TESTS:
                sides = self.text(left, _SUM), self.text(right, _SUM)
                return f" {_TESTS[type(test)]} ".join(sides), _TEST
            case ast.List(items) | ast.Tuple(items):
                return f"[{', '.join(map(self.text, items))}]", _ATOM
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), arguments, []):
                return self._call(name, arguments)
        return ast.unparse(node), _CHOICE

    def _call(self, name: str, arguments: list[ast.expr]) -> tuple[str, int]:
        match name, arguments:
            case "where", [test, value, otherwise]:
                return self._choice([test], [value], otherwise)
            case "select", [ast.List(tests), ast.List(values), otherwise]:
                return self._choice(tests, values, otherwise)
            case "clip", [value, low, high]:
                return f"min(max({self.text(value)}, {self.text(low)}), {self.text(high)})", _ATOM
        return f"{_FUNCTIONS.get(name, name)}({', '.join(map(self.text, arguments))})", _ATOM

    def _choice(
        self, tests: list[ast.expr], values: list[ast.expr], otherwise: ast.expr
    ) -> tuple[str, int]:
        cases = (
            f"{self.text(value, _LOGIC)} if {self.text(test, _LOGIC)} else "
            for test, value in zip(tests, values, strict=True)
        )
        return "".join(cases) + self.text(otherwise), _CHOICE


def _atom(text: str) -> tuple[str, int]:
    return text, _SUM if text.startswith("−") else _ATOM
