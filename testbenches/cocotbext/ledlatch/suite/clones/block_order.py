"""Fixing the order in which a clone's clocked blocks run.

Verilog leaves that order open. It matters only if a block assigns with `=` what another reads on the same edge,
and then a clone may pass by luck: in one simulator, or until someone moves a block.
"""

from ledlatch_hdl.templating import render

from .verilog_text import clocked_blocks, code_of


def may_race(text: str) -> bool:
    return any(block.has_blocking_assignment for block in clocked_blocks(code_of(text)))


def in_fixed_order(text: str, backwards: bool) -> str:
    """The blocks run in the order in which they wake, or `backwards`. So each two are tried both ways round."""
    pieces, done = [render("take_turns.v", __package__, backwards=backwards)], 0
    for block in clocked_blocks(code_of(text)):
        edges, statement = text[block.edges_start : block.statement_start], text[block.statement_start : block.end]
        pieces += [text[done : block.start], f"always {edges} begin ledlatch_take_turn; {statement} end"]
        done = block.end
    return "".join([*pieces, text[done:]])
