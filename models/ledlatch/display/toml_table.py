"""Reading a TOML table so that every mistake is reported under its key."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ledlatch.errors import LedlatchError

_SHOWN_CHARACTERS = 40


class KeyedError(LedlatchError):
    """Its message already starts with the key."""


def shown(value: object) -> str:
    """A user's key or value, short enough for a message of one line."""
    text = " ".join(str(value).split())
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}..."


class Table:
    def __init__(self, values: dict[str, Any], path: str = "") -> None:
        self.values, self._path = values, path

    @classmethod
    def parse(cls, text: str) -> "Table":
        text = text.replace("\N{NO-BREAK SPACE}", " ")  # as in lines that were copied from a web page
        try:
            return cls(tomllib.loads(text))
        except (RecursionError, ValueError) as error:  # TOMLDecodeError is one, and so is a number that is too long
            line, lines = re.search(r"at line (\d+)", str(error)), text.split("\n")
            culprit = f": {shown(lines[int(line[1]) - 1])}" if line else ""
            raise LedlatchError(f"it is not valid TOML. {error}{culprit}") from None

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def error(self, key: str, cause: str) -> KeyedError:
        return KeyedError(f"{self._path}{shown(key)}: {cause}")

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except KeyedError:
            raise
        except LedlatchError as error:
            raise self.error(key, str(error)) from None

    def allow_only(self, keys: Sequence[str]) -> None:
        for key in self.values:
            if key not in keys:
                raise self.error(key, f"unknown key. Choose from: {', '.join(keys)}")

    def get(self, key: str, default: Any = None) -> Any:
        """With no `default`, the key must be there."""
        if key not in self.values and default is None:
            raise self.error(key, "this key is missing")
        return self.values.get(key, default)

    def text(self, key: str, default: str | None = None) -> str:
        value = self.get(key, default)
        if not isinstance(value, str):
            raise self.error(key, f"expected text in quotes, not {shown(value)}")
        return value

    def texts(self, key: str) -> list[str]:
        """One text counts as a list of one."""
        value = self.get(key)
        values = value if isinstance(value, list) else [value]
        if not values or not all(isinstance(each, str) for each in values):
            raise self.error(key, f"expected text in quotes, or a list of such, not {shown(value)}")
        return values

    def choice(self, key: str, choices: Sequence[str], default: str | None = None) -> str:
        value = self.get(key, default)
        if not (isinstance(value, str) and value.lower() in choices):
            quoted = " or ".join(f'"{choice}"' for choice in choices)
            raise self.error(key, f"expected {quoted}, not {shown(value)}")
        return value.lower()

    def table(self, key: str, default: dict[str, Any] | None = None) -> "Table":
        value = self.get(key, default)
        if not isinstance(value, dict):
            raise self.error(key, f"expected a table, headed [{self._path}{shown(key)}]")
        return Table(value, path=f"{self._path}{shown(key)}.")
