"""Just enough of Verilog's syntax to find modules and clocked blocks in a text that already compiles."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_STRINGS_AND_COMMENTS = re.compile(r'"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/', re.DOTALL)
_MODULE = re.compile(r"\bmodule\s+(?P<name>[A-Za-z_]\w*)(?P<header>[^;]*);.*?\bendmodule\b(\s*:\s*\w+)?", re.DOTALL)
_CLOCKED_BLOCK = re.compile(r"\balways(_ff)?\s*(?P<edges>@\s*\([^;]*?\b(pos|neg)edge\b)")
_TOKEN = re.compile(r"\\\S+|[\w$']+|[<>=!]=+|\S")
_OPENERS = {"(", "[", "{", "begin", "fork", "case", "casex", "casez"}
_CLOSERS = {")", "]", "}", "end", "join", "join_any", "join_none", "endcase"}


def code_of(text: str) -> str:
    """With spaces for its strings and comments, so that a place in it is the same place in the text."""
    return _STRINGS_AND_COMMENTS.sub(lambda match: " " * len(match[0]), text)


def modules_in(code: str) -> list[re.Match[str]]:
    """Each has a `name` and a `header`."""
    return list(_MODULE.finditer(code))


class ClockedBlock(NamedTuple):
    """An `always` block that waits for an edge. It has three pieces: its keyword, its edges, and its statement."""

    start: int
    edges_start: int
    statement_start: int
    end: int
    has_blocking_assignment: bool


def clocked_blocks(code: str) -> Iterator[ClockedBlock]:
    for block in _CLOCKED_BLOCK.finditer(code):
        statement_start = _end_of_parentheses(code, block.start("edges"))
        end, has_blocking_assignment = _scan_statement(code, statement_start)
        yield ClockedBlock(block.start(), block.start("edges"), statement_start, end, has_blocking_assignment)


def _end_of_parentheses(code: str, start: int) -> int:
    depth = 0
    for token in _TOKEN.finditer(code, start):
        depth += (token[0] == "(") - (token[0] == ")")
        if token[0] == ")" and not depth:
            return token.end()
    return len(code)


def _scan_statement(code: str, start: int) -> tuple[int, bool]:
    """Where it ends, and whether it assigns with `=`. The `=` of a loop's counter, in parentheses, is not one."""
    depth = parentheses = 0
    has_blocking_assignment = False
    for token in _TOKEN.finditer(code, start):
        word = token[0]
        depth += (word in _OPENERS) - (word in _CLOSERS)
        parentheses += (word == "(") - (word == ")")
        has_blocking_assignment |= word == "=" and not parentheses
        if not depth and (word == ";" or (word in _CLOSERS and word.isidentifier())):
            rest = re.compile(r"(?P<label>\s*:\s*\w+)?(?P<more>\s*else\b)?").match(code, token.end())
            assert rest  # all of it is optional
            if not rest["more"]:
                return rest.end(), has_blocking_assignment
    return len(code), has_blocking_assignment
