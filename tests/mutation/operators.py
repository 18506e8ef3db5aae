"""The small changes that are made to code. Each operator takes a node, and yields what might stand in its place."""

import ast
from copy import copy
from decimal import Decimal

BOUNDARIES = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
LOOKUP_BOUNDARIES = {"lt": "lte", "lte": "lt", "gt": "gte", "gte": "gt"}
NEGATIONS = {ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.In: ast.NotIn, ast.NotIn: ast.In}
ARITHMETIC = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.FloorDiv: ast.Mult}
EXTREMES = {"min": "max", "max": "min", "any": "all", "all": "any"}
ENDS = {"first": "last", "last": "first", "earliest": "latest", "latest": "earliest"}
FILTERS = {"filter", "exclude", "Q"}


def changed(node, **fields):
    node = copy(node)
    vars(node).update(fields)
    return node


def expression(text):
    return ast.parse(text, mode="eval").body


def name_of(node):
    """The last name in `a`, `a.b` or a call of either."""
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "id", None) or getattr(node, "attr", None)


def replacing(items, position, *replacements):
    return [*items[:position], *replacements, *items[position + 1 :]]


def _compared_otherwise(node, swaps):
    for position, operator in enumerate(node.ops if isinstance(node, ast.Compare) else []):
        if type(operator) in swaps:
            yield changed(node, ops=replacing(node.ops, position, swaps[type(operator)]()))


def boundary(node):
    yield from _compared_otherwise(node, BOUNDARIES)
    for position, keyword in enumerate(node.keywords if isinstance(node, ast.Call) else []):
        field, _, lookup = (keyword.arg or "").rpartition("__")
        if field and lookup in LOOKUP_BOUNDARIES:
            moved = changed(keyword, arg=f"{field}__{LOOKUP_BOUNDARIES[lookup]}")
            yield changed(node, keywords=replacing(node.keywords, position, moved))


def logic(node):
    yield from _compared_otherwise(node, NEGATIONS)
    match node:
        case ast.BoolOp(op=operator):
            yield changed(node, op=ast.Or() if isinstance(operator, ast.And) else ast.And())
        case ast.UnaryOp(op=ast.Not()):
            yield node.operand


def _is_text_or_collection(node):
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    return is_text or isinstance(node, ast.JoinedStr | ast.List | ast.Tuple | ast.ListComp)


def arithmetic(node):
    match node:
        case ast.BinOp(left=left, right=right) | ast.AugAssign(target=left, value=right) if type(node.op) in ARITHMETIC:
            # Subtracting text only crashes, which would flatter the score.
            if not _is_text_or_collection(left) and not _is_text_or_collection(right):
                yield changed(node, op=ARITHMETIC[type(node.op)]())
        case ast.UnaryOp(op=ast.USub()):
            yield node.operand


def constant(node):
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value) | float(value)):
            yield ast.Constant(value + 1)
        case ast.Call(func=ast.Name(id="Decimal"), args=[ast.Constant(value=str(value))]):
            if Decimal(value).is_finite():
                yield changed(node, args=[ast.Constant(str(Decimal(value) + 1))])
        case ast.Name(id=name) if name.startswith("ROUND_"):
            yield ast.Constant("ROUND_HALF_EVEN" if name == "ROUND_HALF_UP" else "ROUND_HALF_UP")


def extreme(node):
    match node:
        case ast.Call(func=ast.Name(id=name)) if name in EXTREMES:
            yield changed(node, func=ast.Name(EXTREMES[name]))
        case ast.Call(func=ast.Attribute(attr=name)) if name in ENDS:
            yield changed(node, func=changed(node.func, attr=ENDS[name]))


def statement(node):
    """Drops a statement that is there for its effect. Without a plain assignment the next line would only crash."""
    match node:
        case ast.Expr(value=ast.Call()) | ast.AugAssign() | ast.Assign(targets=[ast.Attribute() | ast.Subscript()]):
            yield ast.Pass()


def guard(node):
    if isinstance(node, ast.If) and not node.orelse:
        yield changed(node, test=ast.Constant(False))


def row_filter(node):
    if isinstance(node, ast.Call) and name_of(node) in FILTERS:
        for position in range(len(node.keywords)):
            yield changed(node, keywords=replacing(node.keywords, position))


def scope(node):
    match node:
        case ast.Call(func=ast.Attribute(attr="visible_to")):
            yield changed(node, func=changed(node.func, attr="all"), args=[], keywords=[])


class Roles:
    """Changes who is allowed. It learns the roles, and the named groups of them, from the modules that it is given."""

    def __init__(self, modules):
        statements = [node for module in modules for node in module.body]
        self.values = {
            member.targets[0].id: member.targets[0].id.lower()
            for node in statements
            if isinstance(node, ast.ClassDef) and node.name == "Role"
            for member in node.body
            if isinstance(member, ast.Assign)
        }
        # Two modules may give one name to different groups, so this holds all that a name might include.
        self.groups = {}
        assignments = [node for node in statements if isinstance(node, ast.Assign | ast.AnnAssign)]
        for node in assignments * 3:  # A group can be made of groups.
            if members := self._members(node.value):
                target = node.targets[0] if isinstance(node, ast.Assign) else node.target
                self.groups.setdefault(name_of(target), set()).update(members)
        # The roles that are listed beside each node, since to add one of those would change nothing.
        self.beside = {}
        for parent in (node for module in modules for node in ast.walk(module)):
            if isinstance(parent, ast.Tuple | ast.Call | ast.BinOp | ast.Starred):
                parts = list(ast.iter_child_nodes(parent))
                if listed := self.beside.get(parent, set()).union(*map(self._members, parts)):
                    self.beside.update(dict.fromkeys(parts, listed))

    def _members(self, node):
        match node:
            case ast.Attribute(value=ast.Name(id="Role"), attr=name) if name in self.values:
                return {name}
            case ast.Name(id=name):
                return self.groups.get(name, set())
            case ast.Tuple(elts=parts):
                return set().union(*map(self._members, parts))
            case ast.Starred(value=part):
                return self._members(part)
            case ast.BinOp(left=left, right=right):
                return self._members(left) | self._members(right)
        return set()

    def __call__(self, node):
        if not isinstance(node, ast.Attribute | ast.Name) or not (members := self._members(node)):
            return
        # The outsider nearest to the roles that are there: the desk for finance, sooner than a retailer.
        names = list(self.values)
        places = [names.index(member) for member in members]
        outsiders = [name for name in names if name not in members | self.beside.get(node, set())]
        outsiders.sort(key=lambda name: (min(abs(names.index(name) - at) for at in places), "RETAILER" in name))
        if isinstance(node, ast.Attribute):
            yield changed(node, attr=(outsiders or [name for name in names if name != node.attr])[0])
        elif outsiders:
            yield expression(f"(*{node.id}, {self.values[outsiders[0]]!r})")
        else:
            yield expression(f"{node.id}[1:]")


DECISIONS = {
    "boundary": boundary,
    "logic": logic,
    "arithmetic": arithmetic,
    "constant": constant,
    "extreme": extreme,
    "statement": statement,
    "guard": guard,
    "filter": row_filter,
}
