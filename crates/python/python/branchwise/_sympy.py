"""SymPy expressions to nodes and back, by walking them: no text is ever evaluated."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef, UndefinedFunction

from . import _native, _nodes
from ._errors import InvalidError, UnsupportedError
from ._nodes import Node, Nodes

CONSTANTS = {
    "I": sympy.I,
    "pi": sympy.pi,
    "E": sympy.E,
    "EulerGamma": sympy.EulerGamma,
    "oo": sympy.oo,
    "zoo": sympy.zoo,
}
CONSTANT_NAMES = {value: name for name, value in CONSTANTS.items()}
OUR_NAMES = {
    "Equality": "Eq",
    "Unequality": "Ne",
    "StrictLessThan": "Lt",
    "LessThan": "Le",
    "StrictGreaterThan": "Gt",
    "GreaterThan": "Ge",
    "BooleanTrue": "And",
    "BooleanFalse": "Or",
    "Tuple": "List",
    "TupleArg": "List",
    "ExprCondPair": "List",
}
THEIR_NAMES = {"abs": "Abs", "hurwitz_zeta": "zeta", "hurwitz_stieltjes": "stieltjes", "elliptic_e_inc": "elliptic_e"}
SHORTHANDS: dict[str, Any] = {
    "log10": lambda u: sympy.log(u, 10),
    "log2": lambda u: sympy.log(u, 2),
    "log1p": lambda u: sympy.log(1 + u),
    "expm1": lambda u: sympy.exp(u) - 1,
}
OPERATIONS = {"Mod", "Add", "Mul", "Pow", "Eq", "Ne", "Lt", "Le", "Gt", "Ge", "And", "Or", "Piecewise"}
OPERATORS = {sympy.Sum: "sum", sympy.Product: "product", sympy.Integral: "integrate"}


def name_of(thing: Any) -> str:
    """The name by which Branchwise knows a symbol, an undefined function, or a constant that it cannot look into."""
    if isinstance(thing, sympy.Dummy):
        return f"_{thing.name}_{thing.dummy_index}"
    return str(thing) if is_opaque(thing) else str(thing.name)


def is_opaque(thing: Any) -> bool:
    """Whether a registered object is neither a symbol nor a function. It stands as a parameter."""
    return isinstance(thing, sympy.Basic) and not isinstance(thing, sympy.Symbol)


def names_in(expr: Any) -> set[str]:
    """The names of the free symbols. c[1] is one, and its c is not."""
    return set(map(name_of, expr.free_symbols - {item.base.label for item in expr.atoms(sympy.Indexed)}))


def require_constant(opaque: Any, variables: set[str]) -> None:
    """Refuses an object that stands as a parameter, if a variable is hidden in it."""
    for name in sorted(names_in(opaque) & variables - {name_of(opaque)}):
        kind = "function" if isinstance(opaque, sympy.Function) else "object"
        raise UnsupportedError(
            f"the {kind} {type(opaque).__name__} is not known, and {opaque} depends on {name}",
            "only a constant may be of a kind that is not known",
        )


def require_commuting(thing: Any) -> None:
    if thing.is_commutative is False:
        raise UnsupportedError(f"{thing} does not commute", "Branchwise computes with numbers, which do")


def register(thing: Any, symbols: dict[str, Any]) -> str:
    """Notes a symbol, an undefined function or an opaque constant under its name."""
    name = name_of(thing)
    require_commuting(thing)
    key = name if isinstance(thing, sympy.Basic) else f"{name}("
    if symbols.setdefault(key, thing) != thing:
        raise InvalidError(f"two different symbols are both named {name}", "give them the same assumptions")
    return name


def unwrapped(expr: Any) -> Any:
    """The same value, in terms that have a node."""
    if expr is sympy.S.NegativeInfinity:
        return sympy.Mul(-1, sympy.oo, evaluate=False)
    if expr is sympy.GoldenRatio:
        return (1 + sympy.sqrt(5)) / 2
    if isinstance(expr, (sympy.Poly, sympy.AlgebraicNumber)):
        return expr.as_expr()
    if isinstance(expr, sympy.UnevaluatedExpr):
        return unwrapped(expr.args[0])
    if isinstance(expr, sympy.MatrixBase):
        return sympy.Tuple(*(sympy.Tuple(*row) for row in expr.tolist()))
    if isinstance(expr, sympy.Derivative) and (worked := expr.doit(deep=False)) != expr:
        return unwrapped(worked)
    return expr


def derivative_head(expr: Any, symbols: dict[str, Any]) -> tuple[Node, tuple[Any, ...]] | None:
    """As `head`, for a derivative of zeta or of an undefined function, perhaps at a point."""
    inner, values = (
        (expr.expr, dict(zip(expr.variables, expr.point, strict=True))) if isinstance(expr, sympy.Subs) else (expr, {})
    )
    if isinstance(inner, sympy.Derivative):
        call = inner.expr
        orders = [sum((n for x, n in inner.variable_count if x == operand), sympy.S.Zero) for operand in call.args]
        operands = tuple(operand.xreplace(values) for operand in call.args)
        is_plain = all(x in call.args and sum(it.has(x) for it in call.args) == 1 for x, _ in inner.variable_count)
        if is_plain and all(order.is_Integer for order in orders):
            if isinstance(call, AppliedUndef) and any(orders[:-1]):
                return ("apply", "partial_derivative", [], []), (sympy.Tuple(*orders), call.func(*operands))
            if isinstance(call, AppliedUndef):
                order = _nodes.rational(int(orders[-1]))[2][:1]
                return ("unspecified", register(call.func, symbols), order, []), operands
            if call.func == sympy.zeta and len(operands) == 1:
                return ("apply", "zeta_derivative", [], []), (*orders, *operands)
    return None


def operator_head(expr: Any) -> tuple[Node, tuple[Any, ...]] | None:
    """As `head`, for a sum, a product or a definite integral. Of several indices, the last is the outermost."""
    *inner, outer = expr.limits
    if len(outer) != 3:
        return None
    # SymPy's sum from b + 1 down to a - 1 is minus that from a to b, where ours is empty.
    if not isinstance(expr, sympy.Integral) and (outer[1] - outer[2] - 1).is_positive:
        raise UnsupportedError(f"the ends of {expr} are the wrong way round", "turn them with reverse_order")
    body = expr.func(expr.function, *inner) if inner else expr.function
    return ("operator", OPERATORS[expr.func], [], []), (body, *outer)


def head(expr: Any, symbols: dict[str, Any], variables: Callable[[], set[str]]) -> tuple[Node, tuple[Any, ...]]:
    """The node for the top of an expression, with no operands yet, and those operands."""
    if isinstance(expr, sympy.Rational):
        return _nodes.rational(int(expr.p), int(expr.q)), ()
    if isinstance(expr, sympy.Float):
        return ("text", str(expr), [], []), ()
    if isinstance(expr, sympy.Symbol):
        return ("symbol", register(expr, symbols), [], []), ()
    if isinstance(expr, AppliedUndef):
        return ("unspecified", register(expr.func, symbols), [], []), expr.args
    if isinstance(expr, (sympy.Subs, sympy.Derivative)) and (found := derivative_head(expr, symbols)):
        return found
    if expr.func in OPERATORS and names_in(expr) & variables() and (found := operator_head(expr)):
        return found
    if isinstance(expr, sympy.Order):
        return ("apply", "O", [], []), (expr.expr,)
    if isinstance(expr, sympy.CRootOf):
        near = expr.eval_approx(30)
        return ("text", f"rootof({expr.poly.as_expr(sympy.Symbol('x'))}, x, {near})", [], []), ()
    if expr.is_Atom and expr in CONSTANT_NAMES:
        return ("apply", CONSTANT_NAMES[expr], [], []), ()
    name = OUR_NAMES.get(type(expr).__name__, type(expr).__name__)
    if name in OPERATIONS or not isinstance(expr, sympy.Expr) or _native.is_known(name):
        return ("apply", name, [], []), expr.args
    require_commuting(expr)
    if expr.has(sympy.nan, sympy.AccumBounds) or expr.is_finite is False:
        raise InvalidError(f"{expr} is not a number")
    require_constant(expr, variables())
    return ("symbol", register(expr, symbols), [], []), ()


def to_nodes(whole: Any, symbols: dict[str, Any], variables: Callable[[], set[str]]) -> Nodes:
    """`variables` gives the names on which an object that is not known must not depend."""
    nodes: Nodes = []
    places: dict[Any, int] = {}
    pending = [whole]
    while pending:
        expr = pending.pop()
        if expr in places:
            continue
        node, operands = head(unwrapped(expr), symbols, variables)
        if node[0] == "operator":
            places[expr] = _nodes.append(nodes, operator_nodes(node[1], operands, symbols, variables()))
            continue
        missing = [operand for operand in operands if operand not in places]
        if missing:
            pending += [expr, *missing]
        else:
            places[expr] = len(nodes)
            nodes.append((*node[:3], [places[operand] for operand in operands]))
    return nodes


def operator_nodes(name: str, operands: tuple[Any, ...], symbols: dict[str, Any], variables: set[str]) -> Nodes:
    """Inside an operator, its index is one more variable. It is a new symbol, since its name may be in use outside."""
    body, index, low, high = operands
    if name != "integrate" and (high - low).is_Integer and body.has(sympy.Indexed):
        terms = (body.subs(index, low + step) for step in range(high - low + 1))
        return to_nodes((sympy.Add if name == "sum" else sympy.Mul)(*terms), symbols, lambda: variables)
    fresh = sympy.Symbol(index.name)
    while symbols.get(fresh.name, fresh) != fresh or (fresh != index and fresh.name in names_in(body)):
        fresh = sympy.Symbol(f"{fresh.name}_")
    is_new = fresh.name not in symbols
    parts = [to_nodes(part, symbols, lambda: variables | {fresh.name}) for part in (body.subs(index, fresh), fresh)]
    if is_new:
        del symbols[fresh.name]
    parts += [to_nodes(end, symbols, lambda: variables) for end in (low, high)]
    return _nodes.apply(name, *parts, kind="operator")


def facts(name: str, symbol: Any) -> list[Nodes]:
    """What a symbol's assumptions say that Branchwise can use."""
    own: Nodes = [("symbol", name, [], [])]
    whole = [_nodes.apply("integer", own, kind="unspecified")] if symbol.is_integer else []
    signs = {"Gt": "positive", "Lt": "negative", "Ge": "nonnegative", "Le": "nonpositive"}
    for relation, assumption in signs.items():
        if getattr(symbol, f"is_{assumption}"):
            return [_nodes.apply(relation, own, [_nodes.rational(0)]), *whole]
    real = [_nodes.apply("real", own, kind="unspecified")] if symbol.is_real else []
    return real + whole + ([_nodes.apply("Ne", own, [_nodes.rational(0)])] if symbol.is_zero is False else [])


def directions(variable: Any, point: Any) -> str | None:
    """The value of `over` that a variable's own assumptions imply."""
    is_real = point.is_real if isinstance(point, sympy.Basic) else not isinstance(point, (str, complex))
    if not (isinstance(variable, sympy.Symbol) and variable.is_real and is_real):
        return None
    if point == 0 and (variable.is_positive or variable.is_negative):
        return "right" if variable.is_positive else "left"
    return "real"


def problem(equations: list[Any], conditions: Any, unknowns: list[Any], variable: Any) -> tuple[Any, Any, Any]:
    """The equations with their conditions, the unknowns, and the variable. An undefined function is called at that."""
    if variable is None:
        variable = next((unknown.args[0] for unknown in unknowns if isinstance(unknown, AppliedUndef)), None)
    if variable is None:
        raise InvalidError("the variable must be given, unless an unknown is written as y(x)")
    symbol = sympy.Symbol(variable) if isinstance(variable, str) else variable
    unknowns = [unknown(symbol) if isinstance(unknown, UndefinedFunction) else unknown for unknown in unknowns]
    conditions = [sympy.Eq(left, right, evaluate=False) for left, right in conditions.items()]
    return equations + conditions, unknowns, variable


def root(polynomial: Any, variable: Any, near: Any) -> Any:
    # SymPy has no exact form for a zero of anything but a rational polynomial. The approximation has correct digits.
    if isinstance(near, list):
        return near[0]
    if not (
        polynomial.is_polynomial(variable) and all(it.is_Rational for it in sympy.Poly(polynomial, variable).coeffs())
    ):
        return near
    roots = sympy.Poly(polynomial, variable).all_roots()
    return min(
        roots, key=lambda root: abs((root.eval_approx(30) if isinstance(root, sympy.CRootOf) else root.n(30)) - near)
    )


def derivative(function: Any, orders: list[int], operands: list[Any]) -> Any:
    """The derivative of these orders in the last arguments, at those arguments."""
    first = len(operands) - len(orders)
    dummies = {place: (sympy.Dummy("u"), order) for place, order in enumerate(orders, first) if order}
    call = function(*(dummies[place][0] if place in dummies else it for place, it in enumerate(operands)))
    if not dummies:
        return call
    variables = [dummy for dummy, _ in dummies.values()]
    return sympy.Subs(sympy.Derivative(call, *dummies.values()), variables, [operands[place] for place in dummies])


def operation(name: str, operands: list[Any], remainder: bool) -> Any:
    if name in CONSTANTS:
        return CONSTANTS[name]
    if name == "List":
        return operands
    if name == "rootof":
        return root(*operands)
    if name == "zeta_derivative":
        return derivative(sympy.zeta, operands[:1], operands[1:])
    if name == "partial_derivative":
        return derivative(operands[1].func, operands[0], list(operands[1].args))
    if name == "O":
        return sympy.Order(operands[0], *map(tuple, operands[1:])) if remainder else sympy.S.Zero
    if name == "Piecewise":
        return sympy.Piecewise(*map(tuple, operands))
    if name == "Add" and any(isinstance(term, sympy.Order) for term in operands):
        # Evaluation would test each correction at the point itself, where SymPy's arg has no value.
        return sympy.Add(*operands, evaluate=not any(term.has(sympy.Piecewise, sympy.floor) for term in operands))
    if name in SHORTHANDS:
        return SHORTHANDS[name](*operands)
    name = THEIR_NAMES.get(name, name)
    if name in OPERATIONS or name in sympy.functions.__all__:
        return getattr(sympy, name)(*operands)
    operands = [sympy.Tuple(*operand) if isinstance(operand, list) else operand for operand in operands]
    return sympy.Function(name)(*operands)


def from_nodes(nodes: Nodes, symbols: dict[str, Any], remainder: bool = False) -> Any:
    built: list[Any] = []
    for node in nodes:
        kind, text, operands = node[0], node[1], [built[place] for place in node[3]]
        if kind == "rational":
            built.append(sympy.Rational(*_nodes.integers(node)))
        elif kind == "decimal":
            built.append(sympy.Float(text, ""))
        elif kind == "symbol":
            built.append(symbols[text] if text in symbols else sympy.Symbol(text))
        elif kind == "apply":
            built.append(operation(text, operands, remainder))
        elif kind == "unspecified":
            function = symbols.get(f"{text}(") or sympy.Function(text)
            built.append(derivative(function, [sum(_nodes.integers(node))], operands))
        else:
            raise UnsupportedError(f"{text} has no form in SymPy")
    return built[-1]


def defined_at(expr: Any, variable: Any, point: Any) -> Any:
    """The expression with a case for the point in each correction, since arg(0) is 0 for us and nan for SymPy."""

    def vanishing(part: Any) -> dict[Any, Any]:
        angles = (angle for angle in part.atoms(sympy.arg) if angle.has(variable))
        return {angle: sympy.S.Zero for angle in angles if angle.args[0].subs(variable, point) == 0}

    guarded = {}
    walk = sympy.preorder_traversal(expr)
    for part in walk:
        pieces = part.args if isinstance(part, sympy.Piecewise) else [(part, True)]
        conditions = sympy.Tuple(*(piece[1] for piece in pieces))
        if vanishing(part if isinstance(part, sympy.floor) else conditions):
            walk.skip()
            try:
                there = part.xreplace(vanishing(part)).subs(variable, point)
            except TypeError:
                continue
            if not there.has(sympy.nan, sympy.zoo):
                guarded[part] = sympy.Piecewise((there, sympy.Eq(variable, point)), *pieces)
    return replaced(expr, guarded)


def replaced(expr: Any, parts: dict[Any, Any]) -> Any:
    """As `xreplace`, but a sum with a remainder is built as `operation` builds it."""
    if expr in parts or not expr.has(sympy.Order):
        return expr.xreplace(parts)
    operands = [replaced(operand, parts) for operand in expr.args]
    if operands == list(expr.args):
        return expr
    return operation("Add", operands, remainder=True) if expr.is_Add else expr.func(*operands)


def typeset(thing: Any) -> str | None:
    """SymPy's LaTeX for an opaque constant, or for a symbol whose name is LaTeX."""
    is_latex = type(thing) is sympy.Symbol and any(mark in thing.name for mark in "\\{")
    return f"{{{sympy.latex(thing)}}}" if is_latex or is_opaque(thing) else None
