"""Following the manual as a reader would."""

import re

from support import ROOT, shell

WALK_THROUGHS = sorted((ROOT / "docs").glob("start-*.md"))
BLOCK = re.compile(r'```(?P<language>\w+)(?: title="(?P<file>.+?)")?\n(?P<text>.*?)```', re.DOTALL)


def run_session(text, folder, **env):
    """Each line shown must appear in the output, in order. `...` stands for anything left out."""
    status = 0
    for session in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = session.splitlines()
        ran = shell(f"(exit {status}); {command}", folder, **env)  # so that `echo $?` is the last command's
        rest = " ".join((ran.out + ran.err).split())
        for piece in (" ".join(piece.split()) for line in shown for piece in line.split("...")):
            assert piece in rest, (piece, ran)
            rest = rest[rest.index(piece) + len(piece) :]
        assert ran.status == 0 or shown, ran
        status = ran.status


def apply_diff(text, file):
    def side(other_mark):
        return "\n".join(line[1:] for line in text.splitlines() if not line.startswith(other_mark))

    before, after = side("+"), side("-")
    assert file.read_text().count(before) == 1
    file.write_text(file.read_text().replace(before, after))


def follow(page, folder, **env):
    """Save each file, run each command and make each edit. The last block is the CI line, which must fail at first."""
    blocks = [block for block in BLOCK.finditer(page.read_text()) if block["language"] != "sh"]
    ci_line = blocks[-1]["text"].replace("\\\n", "").splitlines()[0].removeprefix("$ ")
    assert [block["language"] for block in blocks[-2:]] == ["diff", "console"]
    for block in blocks:
        if block["language"] == "console":
            run_session(block["text"], folder, **env)
        elif block["language"] == "diff":
            assert shell(ci_line, folder, **env).status != 0
            apply_diff(block["text"], folder / block["file"])
        else:
            (folder / block["file"]).write_text(block["text"])
