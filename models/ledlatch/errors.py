"""The one exception that means "the input or the set-up is wrong"."""

from collections.abc import Iterable


class LedlatchError(ValueError):
    """Bad input or a missing tool. The message names the cause; the command exits 2."""


def unknown(kind: str, name: object, valid: Iterable[str]) -> LedlatchError:
    return LedlatchError(f'unknown {kind} "{name}". Choose from: {", ".join(valid)}')


def missing_extra(what: str, extra: str) -> LedlatchError:
    return LedlatchError(f"{what} is not installed. Install the extra: pip install 'ledlatch[{extra}]'")
