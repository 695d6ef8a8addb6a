"""JSON as a flat table: a list of records, one record to a line, or records inside a wrapper."""

import json
import re
from collections.abc import Iterator
from typing import Any

import polars as pl

from simcore.errors import InputError
from simcore.readers.account import count_part
from simcore.readers.columns import Column, positions_of
from simcore.readers.text import Source

Record = dict[str, Any]
_BETWEEN_DOCUMENTS = re.compile(r"[\s,\x1e]*")


def is_json(source: Source) -> bool:
    return bool(re.match(r'\s*(\[\s*){0,2}(\{\s*["}]|(?<=\[)\s*\])', source.head_text()))


def json_table(source: Source, columns: tuple[Column, ...]) -> pl.DataFrame:
    """Every value is text. The fields of an object within a record are columns too."""
    try:
        records = list(_records(source, list(_documents(source)), columns, True))
    except RecursionError:
        raise InputError(f"{source}: its JSON is nested too deeply to be a table.") from None
    headers = list(dict.fromkeys(key for record in records for key in record))
    texts = {key: [None if record.get(key) is None else str(record[key]) for record in records] for key in headers}
    return pl.DataFrame(texts, schema=dict.fromkeys(headers, pl.String))


def _documents(source: Source) -> Iterator[Any]:
    text, decoder, end = source.text(), json.JSONDecoder(), 0
    while (gap := _BETWEEN_DOCUMENTS.match(text, end)) and gap.end() < len(text):
        try:
            document, end = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"{source}, line {error.lineno}: this is not a JSON list of records ({error.msg}). "
                "Correct it, or fetch it again."
            ) from None
        yield document


def _records(source: Source, node: Any, columns: tuple[Column, ...], may_wrap: bool) -> Iterator[Record]:
    """`may_wrap` is true of a whole document, whose list holds the records whatever their fields are."""
    if isinstance(node, list):
        for child in node:
            yield from _records(source, child, columns, may_wrap and isinstance(child, dict) and len(node) == 1)
        return
    if not isinstance(node, dict):
        raise InputError(f"{source}: this is not a JSON list of records, as it lists '{str(node)[:30]}'.")
    own = _flat(node)
    lists = {key: value for key, value in own.items() if isinstance(value, list) and _holds_records(value)}
    found = {key: positions_of(list(_flat(value[0])), columns) if value else {} for key, value in lists.items()}
    best = max(lists, key=lambda key: (len(found[key]), len(lists[key])), default=None)
    own_found = positions_of(list(own), columns) if lists else {}
    needed = {column.name for column in columns if column.required}
    is_complete = bool(needed) and needed <= set(own_found)
    if best is None or is_complete or not (may_wrap or len(found[best]) > 1 or not own_found):
        yield own
        return
    for key in lists:
        if lists[key]:
            count_part(source, "list", key, "" if key == best else f"the records were taken from '{best}'")
    # A vessel may give its id and particulars once, above the list of its positions.
    inherited = {}
    if needed - set(found[best]):
        headers = list(own)
        inherited = {headers[at]: own[headers[at]] for name, at in own_found.items() if name not in found[best]}
    for record in _records(source, lists[best], columns, False):
        yield inherited | record


def _holds_records(values: list[Any]) -> bool:
    return all(isinstance(value, dict) for value in values[:1])


def _flat(record: Record) -> Record:
    """An inner field keeps its own name, unless that is taken by another value."""
    if record.get("type") == "Feature":
        geometry = record.get("geometry") or {}
        point = geometry.get("coordinates") or () if geometry.get("type") == "Point" else ()
        outer = {key: value for key, value in record.items() if key not in ("type", "geometry", "properties")}
        record = outer | (record.get("properties") or {}) | dict(zip(("longitude", "latitude"), point, strict=False))
    flat = {key: value for key, value in record.items() if not isinstance(value, dict)}
    for key, inner in record.items():
        if isinstance(inner, dict):
            for name, value in _flat(inner).items():
                flat[name if flat.get(name, value) == value else f"{key}.{name}"] = value
    return flat
