"""Every mutation that could be made, and the seeded sample of them."""

import ast
import hashlib
import re
from collections import Counter
from fnmatch import fnmatch
from itertools import accumulate

from tests.mutation.edits import Mutation
from tests.mutation.operators import DECISIONS, Roles, name_of, scope

# A file is judged by the words in its path, so that it stays in the population when it moves. Roles and scoping
# are mutated in every file that is not left out, and everything else in the files that decide.
DECIDES = re.compile(
    r"\b(engine|operations|queries|models|process(es)?|moves|states|"
    r"pricing|repricing|past work|ledger|charging|charge source|books|vat|money|decimals|metering|history|"
    r"clocks?|business days|working hours|months|dates|amounts|numbers|cells|readers?|parsing|"
    r"scoping|access|permissions|authentication|roles|accounts middleware)\b"
)
LEFT_OUT = re.compile(
    r"\b(migrations|demo|aliases|compat|wording|words|sentences|labels|descriptions|display|notices|outlines)\b"
)

# Within a file: messages, types, tuning, and declarations of columns, which only a migration can change.
SKIPPED_NAMES = {"Meta", "__str__", "__repr__", "TYPE_CHECKING"}
SKIPPED_CALLS = re.compile(r"(logger|log|messages)\.\w+|models\.(\w*Field|ForeignKey)|dataclass|ConfigDict|TypeVar")
TUNING = {"flat", "strict", "iterator", "batch_size", "chunk_size", "maxsize"}
SKIPPED_FIELDS = {"annotation", "returns", "pattern"}


def words_in(path):
    return re.findall("[a-z]+", path.removesuffix(".py"))


def _is_skipped(node, parent):
    match node:
        # The wrong column of a row, or an attribute that was never set, only crashes: that would flatter the score.
        case ast.Constant() | ast.UnaryOp() if isinstance(parent, ast.Subscript):
            return True
        case ast.Assign(value=ast.Name()) if getattr(parent, "name", "") == "__init__":
            return True
        case ast.Constant() if isinstance(parent, ast.Call) and name_of(parent) in TUNING:
            return True
        case ast.keyword(arg=name):
            return name in TUNING
        case ast.Raise() | ast.JoinedStr() | ast.Name(ctx=ast.Store()):
            return True
        case ast.ClassDef(name=name) | ast.FunctionDef(name=name) | ast.If(test=ast.Name(id=name)):
            return name in SKIPPED_NAMES
        case ast.Call() | ast.Expr(value=ast.Call()):
            call = node.value if isinstance(node, ast.Expr) else node
            owner = name_of(getattr(call.func, "value", None))
            return bool(SKIPPED_CALLS.fullmatch(f"{owner}.{name_of(call)}" if owner else name_of(call) or ""))
    return False


def _walk(parent, within="", on_import=True):
    """Yields each node with its parent, the name of what it is in, and whether it runs when the module is imported."""
    if isinstance(parent, ast.ClassDef | ast.FunctionDef):
        within = f"{within}.{parent.name}"
    for field, value in ast.iter_fields(parent):
        now = on_import and not (field == "body" and isinstance(parent, ast.FunctionDef | ast.Lambda))
        for node in value if isinstance(value, list) else [value]:
            if isinstance(node, ast.AST) and field not in SKIPPED_FIELDS and not _is_skipped(node, parent):
                yield node, parent, within, now
                yield from _walk(node, within, now)


def _text_for(replacement, parent):
    binds_loosely = isinstance(replacement, ast.BoolOp | ast.BinOp | ast.Compare | ast.UnaryOp | ast.IfExp)
    is_operand = isinstance(parent, ast.BoolOp | ast.BinOp | ast.Compare | ast.UnaryOp | ast.Attribute | ast.Starred)
    return f"({ast.unparse(replacement)})" if binds_loosely and is_operand else ast.unparse(replacement)


def _mutations_in(path, source, module, operators, seen):
    starts = [0, *accumulate(map(len, source.splitlines(keepends=True)))]

    def span(node):
        return starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset

    nodes = list(_walk(module))
    exits = tuple(span(node.value) for node, *_ in nodes if isinstance(node, ast.Return) and node.value)
    for node, parent, within, on_import in nodes:
        for operator, mutate in operators.items():
            for replacement in mutate(node):
                old, new = (node.test, replacement.test) if operator == "guard" else (node, replacement)
                key = (path.rpartition("/")[2], within, ast.unparse(old), ast.unparse(new))
                seen[key] += 1
                yield Mutation(
                    id=hashlib.sha256(repr((key, seen[key])).encode()).hexdigest()[:10],
                    operator=operator,
                    path=path,
                    line=old.lineno,
                    span=span(old),
                    text=_text_for(new, parent),
                    is_statement=isinstance(old, ast.stmt),
                    on_import=on_import,
                    neighbours=exits if on_import else (),
                )


def population(root):
    """Every mutation of the packages under `root`. An id outlives a move of its file, and edits around it."""
    packages = [init.parent for init in root.glob("*/__init__.py") if init.parent.name != "tests"]
    paths = sorted(file.relative_to(root).as_posix() for package in packages for file in package.rglob("*.py"))
    sources = {path: (root / path).read_bytes() for path in paths if not LEFT_OUT.search(" ".join(words_in(path)))}
    modules = {path: ast.parse(source) for path, source in sources.items()}
    access, seen = {"role": Roles(modules.values()), "scope": scope}, Counter()
    mutations = []
    for path, module in modules.items():
        operators = access | DECISIONS if DECIDES.search(" ".join(words_in(path))) else access
        mutations += _mutations_in(path, sources[path], module, operators, seen)
    return mutations


def within(mutations, pattern):
    return [mutation for mutation in mutations if fnmatch(mutation.path, pattern)]


def sample(mutations, *, seed, count):
    """Each mutation draws its own lot, so a change to one file leaves the rest of a seed's sample much as it was."""
    return sorted(mutations, key=lambda mutation: hashlib.sha256(f"{seed} {mutation.id}".encode()).digest())[:count]
