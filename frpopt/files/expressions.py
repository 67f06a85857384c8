"""Formulas and conditions typed by users. They are parsed into a tree of our own, never run."""

import ast
import keyword
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown
from frpopt.files import limits
from frpopt.files.text import plain, shown


class _Refusal(Exception):
    """What is wrong with an expression, before its place is added."""


class Node(NamedTuple):
    operation: str
    """A key of the operations below, or "name" or "constant" for a leaf."""
    operands: tuple[Any, ...]


def _is_text(value: Array) -> bool:
    return np.asarray(value).dtype.kind in "UO"


def _number(value: Array) -> Array:
    if _is_text(value):
        raise _Refusal("text cannot be used as a number. Compare it with ==, != or in.")
    return np.asarray(value, float)


def _truth(value: Array) -> Array:
    if np.asarray(value).dtype != bool:
        raise _Refusal("and, or, not and where need conditions, such as d > 300.")
    return value


def _equal(left: Array, right: Array) -> Array:
    if _is_text(left) != _is_text(right):
        raise _Refusal("text is compared with a number. Put text in quotes, and numbers not.")
    if _is_text(left):
        return np.asarray(left, str) == np.asarray(right, str)
    # A grid's 0.015 may be 0.015000000000000001.
    return np.isclose(left, right, rtol=1e-12, atol=0)


def _power(base: Array, exponent: Array) -> Array:
    if np.any(np.abs(exponent) > limits.EXPONENT):
        raise _Refusal(f"a power is above the limit of {limits.EXPONENT}.")
    return np.power(base, exponent)


def _round(value: Array, digits: Array = 0) -> Array:
    """Halves go away from zero, as in a spreadsheet."""
    scale = 10.0 ** np.trunc(digits)
    return np.sign(value) * np.floor(np.abs(value) * scale + 0.5) / scale


def _where(condition: Array, yes: Array, no: Array) -> Array:
    if _is_text(yes) != _is_text(no):
        raise _Refusal("where() needs two numbers or two texts to choose from.")
    return np.where(_truth(condition), yes, no)


_ON_NUMBERS: dict[str, Callable[..., Array]] = {
    "Add": np.add,
    "Sub": np.subtract,
    "Mult": np.multiply,
    "Div": np.divide,
    "FloorDiv": np.floor_divide,
    "Mod": np.mod,
    "Pow": _power,
    "USub": np.negative,
    "UAdd": np.positive,
    "Lt": lambda a, b: (a < b) & ~_equal(a, b),
    "LtE": lambda a, b: (a < b) | _equal(a, b),
    "Gt": lambda a, b: (a > b) & ~_equal(a, b),
    "GtE": lambda a, b: (a > b) | _equal(a, b),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "sqrt": np.sqrt,
    "abs": np.abs,
    "round": _round,
    "floor": np.floor,
    "ceil": np.ceil,
    "log": np.log,
    "exp": np.exp,
}
_ON_ANYTHING: dict[str, Callable[..., Array]] = {
    "Eq": _equal,
    "NotEq": lambda a, b: ~_equal(a, b),
    "In": lambda a, *options: reduce(np.logical_or, (_equal(a, b) for b in options)),
    "And": lambda *values: reduce(np.logical_and, map(_truth, values)),
    "Or": lambda *values: reduce(np.logical_or, map(_truth, values)),
    "Not": lambda value: np.logical_not(_truth(value)),
    "where": _where,
}
_ARGUMENTS = {
    **dict.fromkeys(("sqrt", "abs", "floor", "ceil", "log", "exp"), (1, 1)),
    **dict.fromkeys(("min", "max"), (2, limits.EXPRESSION_LENGTH)),
    "round": (1, 2),
    "where": (3, 3),
}
_CONSTANTS = {"pi": np.pi, "true": True, "false": False}

# As words, & and | bind more loosely than comparisons, which is what people mean by them.
_SIGNS = {"&&": " and ", "&": " and ", "||": " or ", "|": " or ", "~": " not ", "!": " not "}
_SIGNS |= {"^": "**", "=": "==", "<>": "!=", "≥": ">=", "≤": "<=", "≠": "!=", "×": "*", "·": "*"}
_TOKEN = re.compile(
    r"""["“”][^"“”]*["“”]|['‘’][^'‘’]*['‘’]|[<>=!]=|<>|&&|\|\||[A-Za-z_][A-Za-z_0-9]*"""
    # A percentage, which unlike a remainder has no operand after it.
    r"|(?<![\d.])[\d.]+ ?%(?=\s*(?:$|[),\]<>=!&|*/]|(?i:and|or)\b))|.",
    re.DOTALL,
)
_WORDS = ("and", "or", "not", "in")


@dataclass(frozen=True)
class Expression:
    text: str
    where: str
    """The place that messages name, such as "--where"."""
    tree: Node

    @property
    def names(self) -> frozenset[str]:
        """The columns that it reads, in lower case."""
        return frozenset(n.operands[0] for n in _walk(self.tree) if n.operation == "name")

    def comparisons(self) -> Iterator[tuple[str, Any]]:
        """Each name with a constant that it is tested against, so that a caller can vet it."""
        for node in _walk(self.tree):
            if node.operation in ("Eq", "NotEq", "In", "Lt", "LtE", "Gt", "GtE"):
                names = [n.operands[0] for n in node.operands if n.operation == "name"]
                values = [n.operands[0] for n in node.operands if n.operation == "constant"]
                yield from ((name, value) for name in names for value in values)

    def __call__(self, values: Mapping[str, Array]) -> Array:
        spelt = {name.lower(): name for name in values} | {name: name for name in values}
        try:
            for name in sorted(self.names - spelt.keys()):
                raise _Refusal(f"{unknown('name', name, values)} Text goes in quotes.")
            with np.errstate(all="ignore"):
                return _evaluate(self.tree, {name: values[spelt[name]] for name in self.names})
        except _Refusal as refusal:
            raise InputError(f"{self.where}: in {shown(self.text)}, {refusal}") from None


def parse(text: str, where: str = "expression") -> Expression:
    try:
        return Expression(text, where, _node(_syntax(text), 0))
    except _Refusal as refusal:
        raise InputError(f"{where}: in {shown(text)}, {refusal}") from None


def _syntax(text: str) -> ast.expr:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise _Refusal(f"there are over {limits.EXPRESSION_LENGTH} characters.")
    source = _TOKEN.sub(lambda found: _respelt(found[0]), text.strip().removeprefix("="))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(source.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise _Refusal(
            "the formula is not complete. Check its brackets, quotes and signs, and write "
            "numbers with no unit, as in: a_d >= 2.5 and fibre == 'glass'."
        ) from None


def _respelt(token: str) -> str:
    if len(token) > 1 and token[0] in "\"“”'‘’":
        return repr(token[1:-1])
    if len(token) > 1 and token.endswith("%"):
        return f"{token[:-1].strip()}e-2"
    if token == "#":
        raise _Refusal("# has no meaning outside quotes.")
    if token.lower() in _WORDS:
        return token.lower()
    if keyword.iskeyword(token) and token.islower():
        return token.upper()  # so that a column may be called "class" or "lambda"
    if token in ("²", "³"):
        return f"**{plain(token)}"
    return _SIGNS.get(token) or plain(token) or " "


def _node(syntax: ast.expr, depth: int) -> Node:
    if depth > limits.EXPRESSION_DEPTH:
        raise _Refusal(f"the nesting is over {limits.EXPRESSION_DEPTH} deep.")

    def branch(operation: str, *operands: ast.expr) -> Node:
        return Node(operation, tuple(_node(operand, depth + 1) for operand in operands))

    match syntax:
        case ast.Constant(bool() | str() as value):
            return Node("constant", (value,))
        case ast.Constant(int() | float() as value) if value < 1e300:
            return Node("constant", (float(value),))
        case ast.Name(name) if name.lower() in _CONSTANTS:
            return Node("constant", (_CONSTANTS[name.lower()],))
        case ast.Name(name):
            return Node("name", (name.lower(),))
        case ast.BinOp(left, sign, right) if type(sign).__name__ in _ON_NUMBERS:
            return branch(type(sign).__name__, left, right)
        case ast.UnaryOp(ast.USub() | ast.UAdd() | ast.Not() as unary, operand):
            return branch(type(unary).__name__, operand)
        case ast.BoolOp(word, operands):
            return branch(type(word).__name__, *operands)
        case ast.Compare(left, signs, others):
            links = zip([left, *others], signs, others, strict=False)
            inner = (part for middle in others[:-1] for part in ast.walk(middle))
            # Its middle terms are evaluated twice, so the work would double at each level.
            if any(isinstance(part, ast.Compare) for part in inner):
                raise _Refusal("a comparison stands inside a chain of comparisons.")
            return Node("And", tuple(_comparison(*link, branch) for link in links))
        case ast.Call(ast.Name(name), arguments, []):
            return branch(_function(name.lower(), len(arguments)), *arguments)
        case ast.Tuple():
            raise _Refusal("a comma is out of place. Write decimals with a point, as in 2.5.")
    raise _Refusal(
        f"only numbers, names, quoted text, + - * / **, comparisons, and, or, not, in [...] "
        f"and the functions {', '.join(_ARGUMENTS)} are allowed."
    )


def _comparison(
    left: ast.expr, sign: ast.cmpop, right: ast.expr, branch: Callable[..., Node]
) -> Node:
    if not isinstance(sign, ast.In | ast.NotIn):
        return branch(type(sign).__name__, left, right)
    if not isinstance(right, ast.List | ast.Tuple | ast.Set) or not right.elts:
        raise _Refusal("`in` needs a list, as in: fibre in ['glass', 'basalt'].")
    found = branch("In", left, *right.elts)
    return found if isinstance(sign, ast.In) else Node("Not", (found,))


def _function(name: str, count: int) -> str:
    if name not in _ARGUMENTS:
        raise _Refusal(unknown("function", name, _ARGUMENTS))
    least, most = _ARGUMENTS[name]
    if not least <= count <= most:
        bound = f"at least {least}" if count < least else f"at most {most}"
        raise _Refusal(f"{name}() has {count} arguments, and takes {bound}.")
    return name


def _walk(node: Node) -> Iterator[Node]:
    yield node
    for operand in node.operands:
        if isinstance(operand, Node):
            yield from _walk(operand)


def _evaluate(node: Node, values: Mapping[str, Array]) -> Array:
    if node.operation == "constant":
        return node.operands[0]
    if node.operation == "name":
        return values[node.operands[0]]
    operands = [_evaluate(operand, values) for operand in node.operands]
    if node.operation in _ON_NUMBERS:
        return _ON_NUMBERS[node.operation](*map(_number, operands))
    return _ON_ANYTHING[node.operation](*operands)
