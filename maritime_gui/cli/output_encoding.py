"""Keeping the meaning of what is printed to a file or pipe whose encoding lacks some of its signs."""

import codecs
import sys
import unicodedata

_PLAIN_SIGNS = {
    **{"−": "-", "–": "-", "—": "-", "─": "-", "±": "+/-", "×": "x", "⁄": "/", "·": ".", "…": "...", "°": " deg"},
    **{"≤": "<=", "≥": ">=", "≈": "~", "→": "->", "←": "<-", "↑": "up", "↓": "down", "√": "sqrt", "³": "3"},
    **{"’": "'", "′": "'", "“": '"', "”": '"', "″": '"', "•": "*", "✓": "ok", "✔": "ok"},
    **{"α": "alpha", "Δ": "Delta", "λ": "lambda", "ν": "nu", "φ": "phi"},
}


def _spelled_plainly(error: UnicodeError) -> tuple[str, int]:
    """A sign gets its plain spelling, and a letter loses its accent. Any other is given by its code."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    bare = "".join(part for part in unicodedata.normalize("NFD", sign) if not unicodedata.combining(part))
    return _PLAIN_SIGNS.get(sign) or bare.encode("ascii", "backslashreplace").decode(), error.start + 1


def keep_signs() -> None:
    """The encoding itself stays, since whoever reads the output expects it."""
    codecs.register_error("searoom-plain", _spelled_plainly)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="searoom-plain")
