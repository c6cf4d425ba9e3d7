"""A TOML file that the operator may also edit by hand."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from emetui.errors import InputError, quoted
from emetui.formats.text import MEGABYTE, decode, read_bytes, too_large
from emetui.store.safe import FORMAT, changing, check_format, is_blank, replace

KeyPath = tuple[str, ...]
"""The tables that a key stands in, from the top, and then the key."""

_MAX_BYTES = 4 * MEGABYTE
# Each broken table costs one more parse of the whole file.
_MOST_BROKEN = 20

_PLACE_IN_ERROR = re.compile(r"(?P<cause>.*) \(at line (?P<line>\d+)")
# [K1ABC] or ["K1ABC/P".2m]
_TABLE_HEADER = re.compile(r"\s*\[+\s*[\"']?(?P<top_table>[\w/-]+)")
# margin = 3,5 or bell = TRUE
_LOOSE_VALUE = re.compile(
    r"(?im)^(?P<key>[ \t]*[\w-]+[ \t]*=[ \t]*)(?P<value>-?\d+,\d+|true|false)(?=[ \t]*(#|$))"
)


class TomlFile:
    """A TOML file as it was read, which can name the line of any value.

    `values` has text, or a list of texts, for each KeyPath. Keys are in lower case.
    """

    def __init__(self, path: Path, *, by_table: bool = False) -> None:
        """With `by_table`, a table that cannot be read is put in `broken`, and the rest is read."""
        self.path = path
        self.text = _mended(decode(_bytes_of(path), str(path)))
        self.broken: dict[str, InputError] = {}
        tree = self._parsed(by_table)
        self.values: dict[KeyPath, Any] = {}
        for keys, value in _flattened(tree, ()):
            if keys in self.values:
                twice = self._fault(self._line_of(keys), f"{quoted(keys[-1])} stands twice")
                if not by_table:
                    raise twice
                top_table = keys[0]
                self.broken[top_table] = twice
            self.values[keys] = value
        check_format(self.values.pop(("format",), FORMAT), path)

    def _parsed(self, by_table: bool) -> dict[str, Any]:
        """Parse the text. With `by_table`, blank each table that fails, and try again."""
        lines = self.text.split("\n")
        while True:
            try:
                return tomllib.loads("\n".join(lines))
            except (ValueError, RecursionError) as error:
                place = _PLACE_IN_ERROR.search(str(error))
                cause = place["cause"] if place else str(error)
                line_number = int(place["line"]) if place else len(lines)
            fault = self._fault(line_number, f'{cause}; a line looks like name = "value"')
            tables = _top_table_of_each(lines)
            table = tables[line_number - 1]
            is_hopeless = len(self.broken) >= _MOST_BROKEN or table in self.broken
            if not by_table or not table or is_hopeless:
                raise fault
            self.broken[table] = fault
            for index, table_of_line in enumerate(tables):
                if table_of_line == table:
                    lines[index] = ""

    @contextmanager
    def at(self, keys: KeyPath) -> Iterator[None]:
        """Name the file and line in any error about a value."""
        try:
            yield
        except InputError as error:
            raise self._fault(self._line_of(keys), error) from None

    def _fault(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.path} line {line}: {cause}")

    def _line_of(self, keys: KeyPath) -> int:
        """Return the number of a key's line, by looking for each part from where the last was."""
        text = self.text.lower()
        position = 0
        for key in keys:
            # The whole key, outside a comment, and followed by ] or = or a dot.
            pattern = re.compile(rf"(?m)^[^#\n]*?(?<![\w/])({re.escape(key)})[\"']?\s*[]=.]")
            line_start = text.rfind("\n", 0, position) + 1
            if match := pattern.search(text, line_start):
                position = match.start(1)
        return text.count("\n", 0, position) + 1


def save(
    path: Path,
    changes: Mapping[KeyPath, Any] | Callable[[TomlFile], Mapping[KeyPath, Any]],
    check: Callable[[TomlFile], object] = lambda _: None,
) -> None:
    """Set some keys in a file, and leave its comments and everything else.

    `changes` may be a function of the file as it now is. A value of None removes its key. A file
    that cannot be read, or for which `check` raises, is never written.
    """
    # Imported late, since tomlkit is slow to load and most commands save nothing.
    from tomlkit.exceptions import TOMLKitError

    from emetui.store.toml_edits import edited

    with changing(path):
        file = TomlFile(path)
        check(file)
        if callable(changes):
            changes = changes(file)
        # Bytes in some code page go back as they came, since which page it is cannot be known.
        before = _mended(decode(_bytes_of(path), str(path), stray_bytes="surrogateescape"))
        try:
            after = edited(before, {("format",): FORMAT, **changes})
        except TOMLKitError as error:
            # Reading forgives more than editing can, such as a code page's no-break space.
            raise InputError(f"{path} is unchanged: {error}; type that line anew") from None
        if after == before:
            return
        data = after.encode(errors="surrogateescape")
        if len(data) > _MAX_BYTES:
            # It could not be read again.
            raise too_large(f"{path} is unchanged: with this change it", _MAX_BYTES)
        replace(path, data)


def _bytes_of(path: Path) -> bytes:
    return b"" if is_blank(path) else read_bytes(path, _MAX_BYTES)


def _top_table_of_each(lines: list[str]) -> list[str]:
    """Return, for each line, the top table that it stands under, or ''."""
    tables = []
    table = ""
    for line in lines:
        if header := _TABLE_HEADER.match(line):
            table = _normal(header["top_table"])
        tables.append(table)
    return tables


def _normal(key: str) -> str:
    return key.strip().lower()


def _mended(text: str) -> str:
    """Take a decimal comma, True, FALSE and a pasted no-break space for what they mean."""
    return _LOOSE_VALUE.sub(_as_valid_toml, text.replace("\N{NO-BREAK SPACE}", " "))


def _as_valid_toml(line: re.Match[str]) -> str:
    if "," in line["value"]:
        return f'{line["key"]}"{line["value"]}"'
    return line["key"] + line["value"].lower()


def _flattened(tree: Mapping[str, Any], above: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in tree.items():
        keys = (*above, _normal(key))
        if isinstance(value, dict):
            yield from _flattened(value, keys)
        elif isinstance(value, list):
            yield keys, [str(item).strip() for item in value]
        else:
            yield keys, str(value).strip()
