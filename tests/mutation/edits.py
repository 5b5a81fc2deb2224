"""Every small edit of a piece of Python: the slips that a check must notice."""

import ast
import copy
from dataclasses import dataclass

_OTHER = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.FloorDiv: [ast.Div, ast.Mult],
    ast.Pow: [ast.Mult, ast.BitXor],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq, ast.Gt],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
}
_NAMES = {"max": "min", "min": "max", "any": "all", "sum": "max"}
_ATTRIBUTES = {"mean": "sum", "sum": "mean", "argmax": "argmin", "values": "keys", "zeros": "ones"}


@dataclass(frozen=True)
class Edit:
    label: str  # the statement's first line, as edited
    source: str


def edits(source, lines=None):
    """The distinct one-step edits of `source`, or of just those `lines`, in a fixed order."""
    tree = ast.parse(source.replace(", strict=True", ""))  # that guards, and decides nothing
    before = ast.unparse(tree)
    found = {before: None}
    for index, node in enumerate(ast.walk(tree)):
        if not hasattr(node, "lineno") or (lines is not None and node.lineno not in lines):
            continue
        for replacement in _replacements(node, _arguments_at(tree, node.lineno)):
            edited = copy.deepcopy(tree)
            after = ast.unparse(_Replace(list(ast.walk(edited))[index], replacement).visit(edited))
            if after not in found:
                found[after] = Edit(_label(before, after), after)
    return [edit for edit in found.values() if edit]


def _label(before, after):
    pairs = zip(before.splitlines(), after.splitlines(), strict=False)
    old, new = next((old.strip(), new.strip()) for old, new in pairs if old != new)
    return f"without: {old}" if new == "pass" else new


class _Replace(ast.NodeTransformer):
    def __init__(self, old, new):
        self.old, self.new = old, new

    def visit(self, node):
        if node is self.old:
            return ast.fix_missing_locations(ast.copy_location(copy.copy(self.new), node))
        return self.generic_visit(node)


def _arguments_at(tree, line):
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    around = [each for each in functions if each.lineno <= line <= each.end_lineno]
    return {argument.arg for each in around for argument in each.args.args} - {"self"}


def _with(node, **fields):
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def _replacements(node, arguments):
    match node:
        case ast.Expr(ast.Constant(str())):
            return
        case ast.Assign() | ast.AugAssign() | ast.Expr() | ast.Return() | ast.Raise():
            yield ast.Pass()
        case ast.Break() | ast.Continue() | ast.For():
            yield ast.Pass()
        case ast.If() | ast.While():
            yield ast.Pass()
            yield _with(node, test=ast.UnaryOp(ast.Not(), node.test))
    match node:
        case ast.While():
            yield ast.If(node.test, node.body, [])
        case ast.AugAssign():
            yield ast.Assign([node.target], node.value)
            yield from (_with(node, op=op()) for op in _OTHER.get(type(node.op), ()))
        case ast.BinOp():
            yield from (_with(node, op=op()) for op in _OTHER.get(type(node.op), ()))
            yield from (node.left, node.right)
            if not isinstance(node.op, ast.Add | ast.Mult):
                yield _with(node, left=node.right, right=node.left)
        case ast.BoolOp():
            yield from (_with(node, op=op()) for op in _OTHER[type(node.op)])
            yield from node.values
        case ast.Compare(left, [op], [right]):
            yield from (_with(node, ops=[other()]) for other in _OTHER[type(op)])
            if isinstance(op, ast.Is | ast.IsNot) and isinstance(right, ast.Constant):
                yield ast.UnaryOp(ast.Not(), left) if isinstance(op, ast.Is) else left
        case ast.UnaryOp(ast.USub() | ast.Not() | ast.Invert()):
            yield node.operand
        case ast.IfExp():
            yield from (node.body, node.orelse, _with(node, body=node.orelse, orelse=node.body))
        case ast.Constant(bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(int() | float()):
            yield from (ast.parse(repr(node.value + step)).body[0].value for step in (1, -1))
        case ast.Name(name, ast.Load()) if name in arguments:
            yield ast.Constant(1)
        case ast.Name(name, ast.Load()) if name in _NAMES:
            yield _with(node, id=_NAMES[name])
        case ast.Attribute(_, name, ast.Load()) if name in _ATTRIBUTES:
            yield _with(node, attr=_ATTRIBUTES[name])
        case ast.Tuple([first, second], ast.Load()):
            yield _with(node, elts=[second, first])
        case ast.Call(_, given, named):
            for i in range(len(given) - 1):
                yield _with(node, args=[*given[:i], given[i + 1], given[i], *given[i + 2 :]])
            yield from (_with(node, keywords=named[:i] + named[i + 1 :]) for i in range(len(named)))
            yield from (first for first in given[:1] if not isinstance(first, ast.Starred))
