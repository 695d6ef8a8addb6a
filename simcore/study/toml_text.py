"""Between a study's settings and the text of `study.toml`."""

import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from simcore.errors import InputError
from simcore.parameters import Settings
from simcore.study.methods import preset, with_preset_filled_in
from simcore.study.settings import FORMAT, StudySettings


def explain(error: ValidationError, data: Any = None) -> str:
    """The first faults, each with its key; an item of a list is called by its name if `data` gives one."""
    faults = []
    for fault in error.errors()[:3]:
        place, node = "", data
        for key in fault["loc"]:
            if isinstance(node, dict) and key == node.get("kind"):
                continue
            try:
                node = node[key]
            except (KeyError, IndexError, TypeError):
                node = None
            name = node.get("name") if isinstance(node, dict) else None
            place += (
                f"[{name!r}]"
                if isinstance(key, int) and name
                else f"[{key + 1}]"
                if isinstance(key, int)
                else f".{key}"
            )
        cause = {"extra_forbidden": "no such key; check its spelling", "missing": "it is missing; add it"}.get(
            fault["type"], fault["msg"].removeprefix("Value error, ")
        )
        if fault["type"] not in ("extra_forbidden", "value_error") and isinstance(fault["input"], str | int | float):
            cause += f", not {fault['input']!r}"
        faults.append(f"{place.lstrip('.')}: {cause}" if place else cause)
    return "; ".join(faults) + "."


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}. Correct the TOML there.") from None


def parse_settings(text: str, path: Path) -> StudySettings:
    data = parse_toml(text, path)
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise InputError(
            f"{path}: its format is {data['format']}, and this Searoom reads up to {FORMAT}. Upgrade Searoom."
        )
    if data.get("format") == 1:
        # Format 2 only adds keys, whose defaults are what format 1 did.
        data["format"] = FORMAT
    try:
        return StudySettings.model_validate(with_preset_filled_in(StudySettings, data))
    except ValidationError as error:
        raise InputError(f"{path}: {explain(error, data)}") from None


def settings_text(settings: StudySettings, earlier_text: str = "") -> str:
    """The earlier text with its comments and layout, changed only where the settings differ."""
    document = tomlkit.parse(earlier_text)
    earlier = document.unwrap()
    _update(document, settings, depth=0)
    _write_departures_from_method(document, settings, earlier)
    return tomlkit.dumps(document)


def _write_departures_from_method(document: Any, settings: StudySettings, earlier: dict[str, Any]) -> None:
    """A value that follows from the method is not added, so that changing `method` by hand changes it too."""
    for (section, name), usual in preset(StudySettings, settings.method).items():
        if (value := settings.value_at(f"{section}.{name}")) != usual:
            document.setdefault(section, tomlkit.table())[name] = value
        elif name in document.get(section, ()) and name not in earlier.get(section, ()):
            del document[section][name]
            if not document[section] and section not in earlier:
                del document[section]


def faithful_text(settings: StudySettings, earlier_text: str) -> str:
    """Written afresh if a hand-made layout cannot be edited in place: the values matter more than the comments."""
    with suppress(InputError, TOMLKitError, LookupError, TypeError, ValueError, AttributeError):
        text = settings_text(settings, earlier_text)
        if parse_settings(text, Path()) == settings:
            return text
    text = settings_text(settings)
    if parse_settings(text, Path()) != settings:
        raise AssertionError("the study would not read back as it is, so it was not saved")
    return text


def _plain(value: Any) -> Any:
    if isinstance(value, Settings):
        return {name: _plain(item) for name, item in value if _is_written(value, name)}
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _is_written(settings: Settings, name: str) -> bool:
    default = type(settings).model_fields[name].get_default(call_default_factory=True)
    return name == "kind" or getattr(settings, name) != default


def _item(value: Any, depth: int) -> Any:
    """Sections at the top; below them tables are inline, so that a key can be added anywhere."""
    if isinstance(value, dict):
        table = tomlkit.table() if depth == 0 else tomlkit.inline_table()
        table.update({name: _item(item, depth + 1) for name, item in value.items()})
        return table
    if isinstance(value, list):
        items = [_item(item, depth) for item in value]
        if depth == 0 and value and isinstance(value[0], dict):
            return AoT(items)
        array = tomlkit.array()
        array.extend(items)
        return array.multiline(depth == 0 and len(array.as_string()) > 100)
    return value


def _update(table: Any, settings: Settings | dict[str, Any], depth: int) -> None:
    values = dict(settings)
    for name in [name for name in table if values.get(name) is None]:
        del table[name]
    for name, value in values.items():
        if name not in table:
            if isinstance(settings, dict) or _is_written(settings, name):
                table[name] = _item(_plain(value), depth)
        elif isinstance(value, Settings | dict):
            _update(table[name], value, depth + 1)
        elif isinstance(table[name], AoT) and value:
            _update_named(table, name, value, depth)
        elif _unwrapped(table[name]) != _plain(value):
            table[name] = _item(_plain(value), depth + isinstance(table, InlineTable))


def _update_named(table: Any, name: str, items: tuple[Any, ...], depth: int) -> None:
    earlier = {entry.get("name"): entry for entry in table[name]}
    entries = []
    for item in items:
        entry = earlier.get(item.name)
        if entry is None:
            entry = _item(_plain(item), 0)
            entry.add(tomlkit.nl())
        else:
            _update(entry, item, depth + 1)
        entries.append(entry)
    if [id(entry) for entry in entries] != [id(entry) for entry in table[name]]:
        while len(table[name]):
            del table[name][-1]
        for entry in entries:
            table[name].append(entry)


def _unwrapped(item: Any) -> Any:
    return item.unwrap() if hasattr(item, "unwrap") else item
