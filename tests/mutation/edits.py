"""A mutation, and the two ways of writing it into source: as the change itself, or as a probe that changes nothing."""

import ast
import difflib
from dataclasses import dataclass

# Logs each mutation's place once for each test that reaches it, from any thread or child process. Tracing only
# the sampled places costs next to nothing, where full coverage would take longer than the mutations.
PROBE = """
def _reached(mutation, seen=set()):
    import os
    line = mutation + " " + os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" ")[0] + "\\n"
    if line not in seen:
        seen.add(line)
        with open({log!r}, "a", encoding="utf-8") as log:
            log.write(line)
"""


@dataclass(frozen=True)
class Mutation:
    """Puts `text` in place of the bytes in `span`."""

    id: str
    operator: str
    path: str
    line: int
    span: tuple[int, int]
    text: str
    is_statement: bool
    on_import: bool
    # No one test runs a line that runs on import. Those that pass through these places in its module are the nearest.
    neighbours: tuple[tuple[int, int], ...]

    def overlaps(self, other):
        return self.path == other.path and self.span[0] < other.span[1] and other.span[0] < self.span[1]


def mutated(source, mutations):
    for mutation in sorted(mutations, key=lambda each: each.span, reverse=True):
        start, end = mutation.span
        source = source[:start] + mutation.text.encode() + source[end:]
    ast.parse(source)  # A slip here must stop the run, and not pass for a catch.
    return source


def diff(source, mutation):
    before, after = (text.decode().splitlines() for text in (source, mutated(source, [mutation])))
    return "\n".join(list(difflib.unified_diff(before, after, n=2, lineterm=""))[3:])


def _wrappers(mutation):
    """Yields each span to be probed, with the text to go before and after it."""
    call = f"_reached({mutation.id!r})"
    if mutation.is_statement:
        yield mutation.span, f"{call}; ", ""
    elif mutation.operator == "guard":  # Dropping a guard matters only to a test that trips it.
        yield mutation.span, "((", f") and not {call})"
    else:
        yield mutation.span, f"({call} or (", "))"
    for span in mutation.neighbours:
        yield span, f"({call} or (", "))"


def probed(source, mutations, log):
    wrappers = [wrapper for mutation in mutations for wrapper in _wrappers(mutation)]
    wrappers.sort(key=lambda wrapper: (wrapper[0][0], -wrapper[0][1], wrapper[2]))  # From the outside in.
    insertions = [((start, depth), before) for depth, ((start, _), before, _) in enumerate(wrappers, 1)]
    insertions += [((end, -depth), after) for depth, ((_, end), _, after) in enumerate(wrappers, 1)]
    for (offset, _), text in sorted(insertions, reverse=True):
        source = source[:offset] + text.encode() + source[offset:]

    module = ast.parse(source)
    preamble = (ast.get_docstring(module) is not None) + sum(
        isinstance(node, ast.ImportFrom) and node.module == "__future__" for node in module.body
    )
    module.body[preamble:preamble] = ast.parse(PROBE.format(log=str(log))).body
    return ast.unparse(module).encode()
