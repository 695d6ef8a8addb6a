"""What the bottom is made of, from a user's map of areas, lines or points."""

import re
from typing import Any

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.readers.account import remark, use_columns
from simcore.readers.columns import plain
from simcore.readers.map_features import Feature, features_of, shapes_of
from simcore.readers.nautical_charts import is_nautical_chart
from simcore.readers.text import Source
from simcore.waterway.seabed import Ground

BOTTOM_FIELDS = ("bottom", "seabed", "substrate", "subname", "bottom_type", "natsur", "sediment", "lithology")
_WORDS = {
    Ground.ROCK: r"(bed)?rocks?|rocky|boulders?|stones?|stony|corals?|lava|hard",
    Ground.SEDIMENT: r"sediments?|sands?|sandy|muds?|muddy|silt|silty|clay|ooze|fines|gravel|gravelly|pebbles?"
    r"|cobbles?|shingle|shells?|soft",
}
_FILLERS = r"and|or|with|over|to|fine|medium|coarse|mixed|bottom|substrate"
_DENIALS = r"no|non|not|without"
# S-57's attribute NATSUR, the nature of the surface.
_S57_GROUND = dict.fromkeys((1, 2, 3, 4, 6, 7, 8, 17), "sediment") | dict.fromkeys((5, 9, 11, 14, 18), "rock")


def _words_in(header: str, value: Any) -> list[str]:
    if plain(header) == "natsur":
        return [_S57_GROUND.get(int(code), "") for code in re.findall(r"\d+", str(value))]
    return re.findall(r"[^\W\d_]+", str(value).lower())


def _ground_in(words: list[str]) -> Ground:
    """Tell the ground that some words describe. Any rock in a mixture makes it rock."""
    if any(re.fullmatch(_DENIALS, word) for word in words):
        return Ground.UNKNOWN
    named = (kind for kind, pattern in _WORDS.items() if any(re.fullmatch(pattern, word) for word in words))
    return next(named, Ground.UNKNOWN)


def _describes_only_ground(header: str, value: Any) -> bool:
    words, known = _words_in(header, value), "|".join([*_WORDS.values(), _FILLERS])
    return bool(_ground_in(words)) and all(re.fullmatch(known, word) for word in words)


def _bottom_header(source: Source, features: list[Feature]) -> str | None:
    """Find the attribute of a layer that tells the bottom: by its name, or else since most of its values do."""
    values: dict[str, set[str]] = {}
    for feature in features:
        for header, value in feature.attributes.items():
            values.setdefault(header, set()).add(str(value))
    for name in map(plain, BOTTOM_FIELDS):
        for header, own in values.items():
            if plain(header) == name and any(_ground_in(_words_in(header, value)) for value in own):
                return header
    # A place's name, such as Sand Point, says nothing of the bottom.
    telling = [h for h, own in values.items() if 2 * sum(_describes_only_ground(h, value) for value in own) >= len(own)]
    if len(telling) > 1:
        raise InputError(
            f"{source}: both '{telling[0]}' and '{telling[1]}' describe a bottom. Rename the one to use to 'bottom'."
        )
    return telling[0] if telling else None


def read_seabed(source: Source) -> dict[Ground, Array]:
    """Give the shapes of rock and of sediment, in degrees. Of an S-57 chart, the seabed areas are read."""
    is_chart = is_nautical_chart(source)
    found: dict[Ground, list[Feature]] = {Ground.ROCK: [], Ground.SEDIMENT: []}
    with features_of(source, lambda layer: "not needed" * (is_chart and layer != "SBDARE"), lambda _: is_chart) as read:
        for layer in dict.fromkeys(feature.layer for feature in read):
            features = [feature for feature in read if feature.layer == layer]
            header = _bottom_header(source, features) or ""
            use_columns(source, {"bottom": header})
            texts = [str(feature.attributes.get(header, "")) for feature in features]
            ground_of = {text: _ground_in(_words_in(header, text)) for text in set(texts)}
            for feature, text in zip(features, texts, strict=True):
                if ground_of[text]:
                    feature.use()
                    found[ground_of[text]].append(feature)
                else:
                    feature.left_out = f"'{text}' is neither rock nor sediment" if text else "no bottom is given"
    if is_chart and not any(found.values()):
        remark(source, "it charts no nature of the seabed.")
    elif not any(found.values()):
        raise InputError(
            f"{source}: none of its features says what the bottom is. Give them an attribute 'bottom', with words "
            "such as rock, gravel, sand or mud."
        )
    return {kind: np.asarray(shapes_of(features)) for kind, features in found.items()}
