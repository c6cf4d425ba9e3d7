"""Changing the text of a TOML file, so that its comments stay where their writer put them.

To tomlkit, the comments above a table's header are the end of the table before. Left to itself, it
would delete them with that table, and put that table's new keys beneath them.
"""

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.items import Comment, Item, Table, Whitespace


def edited(text: str, changes: Mapping[tuple[str, ...], Any]) -> str:
    """Return the text with these keys set, in any letter case. A value of None removes its key."""
    document = tomlkit.parse(text)
    tables = [item for _key, item in document.body if isinstance(item, Table)]
    closing_comments = [_cut_closing_comments(table) for table in tables]

    removed_tables = []
    for keys, value in changes.items():
        if value is None and len(keys) == 1:
            removed_tables.append(keys[0])
        else:
            _set(document, keys, value)

    for table, comments in zip(tables, closing_comments, strict=True):
        _last_part(table).body.extend((None, comment) for comment in comments)
    for name in removed_tables:
        _leave_only_comments(document, name)
    return tomlkit.dumps(document)


def _set(document: MutableMapping[str, Any], keys: tuple[str, ...], value: object) -> None:
    *table_names, key = keys
    table = document
    for name in table_names:
        table = table.setdefault(_spelling(table, name), {})
    if value is None:
        table.pop(_spelling(table, key), None)
    else:
        table[_spelling(table, key)] = value


def _is_same_key(one: str, other: str) -> bool:
    return one.strip().lower() == other.strip().lower()


def _spelling(table: Mapping[str, Any], key: str) -> str:
    """Return a key as the table already spells it, if it has it."""
    for written in table:
        if _is_same_key(written, key):
            return written
    return key


def _last_part(table: Table) -> Container:
    """Return the part in which a table's text ends: its last subtable, or else itself."""
    if table.value.body:
        _key, last_item = table.value.body[-1]
        if isinstance(last_item, Table):
            return _last_part(last_item)
    return table.value


def _cut_closing_comments(table: Table) -> list[Item]:
    """Take the comments after a table's last key out of it, with the blank lines among them."""
    body = _last_part(table).body
    closing: list[Item] = []
    for _key, item in reversed(body):
        if not isinstance(item, Comment | Whitespace):
            break
        closing.insert(0, item)
    if not any(isinstance(item, Comment) for item in closing):
        return []
    del body[-len(closing) :]
    return closing


def _leave_only_comments(document: Container, name: str) -> None:
    """Remove a table or key at the top. A table's lines of comment stay: they may be another's."""
    for index, (key, item) in enumerate(document.body):
        if key is not None and _is_same_key(key.key, name):
            comments = "".join(_lines_of_comment(item))
            document.body[index] = (None, Whitespace(comments))


def _lines_of_comment(item: Item) -> Iterator[str]:
    if isinstance(item, Comment):
        yield item.as_string()
    elif isinstance(item, Table):
        for _key, inner_item in item.value.body:
            yield from _lines_of_comment(inner_item)
