"""The C glue, compiled on first use. simavr is under the GPL, so it stays in a process of its own."""

import os
import subprocess
from hashlib import sha256
from pathlib import Path
from shlex import split

from ledlatch.cache import cache_root
from ledlatch.errors import LedlatchError
from ledlatch.files import make_folder

INSTALL = "On Debian or Ubuntu: sudo apt-get install gcc libsimavr-dev libelf-dev"
SOURCES = Path(__file__).parent / "glue"


def glue_program() -> Path:
    """Its name holds a digest of the sources, the compiler and the machine, so a stale build is never used."""
    files = sorted(SOURCES.glob("*.[ch]"))
    compiler = split(os.environ.get("CC") or "cc")
    command = [*compiler, "-O2", *split(os.environ.get("CFLAGS", ""))]
    digest = sha256(repr((command, os.uname().machine)).encode())
    for file in files:
        digest.update(file.read_bytes())
    folder = make_folder(cache_root("ledlatch") / "ledlatch")
    program = folder / f"avr-glue-{digest.hexdigest()[:16]}"
    if not program.exists():
        _compile([*command, *(str(file) for file in files if file.suffix == ".c")], program)
    return program


def _compile(command: list[str], program: Path) -> None:
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(dir=program.parent) as folder:  # so that another run never sees half a program
        draft = Path(folder) / "glue"
        try:
            done = subprocess.run([*command, "-o", draft, "-lsimavr", "-lelf"], capture_output=True, text=True)
        except OSError:
            raise LedlatchError(
                f"running firmware needs a C compiler, and {command[0]} is missing. {INSTALL}"
            ) from None
        if done.returncode:
            complaints = (line for line in done.stderr.splitlines() if "error" in line or "cannot" in line)
            cause = next(complaints, "no message").split(": ", 1)[-1]  # without the file's name
            raise LedlatchError(f"running firmware needs the simavr library ({cause}). {INSTALL}")
        draft.replace(program)
