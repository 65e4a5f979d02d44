"""The one exception that means "the input or the set-up is wrong", and the phrases that its messages share."""

from collections.abc import Iterable

#: About eight lines of a narrow terminal, so that the advice after a list is still on the screen with its cause.
_LISTED_CHARACTERS = 600


class LedlatchError(ValueError):
    """Bad input or a missing tool. The message names the cause; the command exits 2."""


class OneLineError(LedlatchError):
    """A mistake in a file, as `file: key: cause`. The command does not wrap it, so that tools can read it."""


def unknown(kind: str, name: object, valid: Iterable[str]) -> LedlatchError:
    return LedlatchError(f'unknown {kind} "{name}". Choose from: {", ".join(valid)}')


def listing(names: Iterable[str]) -> str:
    """Names from a user's file, which may have any number of them, of any length."""
    all_names = list(names)
    shown: list[str] = []
    room = _LISTED_CHARACTERS
    for name in all_names:
        if len(name) > room:
            if not shown:
                shown.append(f"{name[:room]}...")
            break
        shown.append(name)
        room -= len(f"{name}, ")
    unshown = len(all_names) - len(shown)
    return ", ".join(shown) + (f" and {unshown:,} more" if unshown else "")


def missing_extra(what: str, extra: str) -> LedlatchError:
    return LedlatchError(f"{what} is not installed. Install the extra: pip install 'ledlatch[{extra}]'")
