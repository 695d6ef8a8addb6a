"""A box for a number that takes a point or a comma, whatever the machine's decimal mark."""

import re

from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox


class DecimalBox(QDoubleSpinBox):
    """Qt alone drops the other mark, so that on a German machine a typed 0.5 becomes 5."""

    def _localised(self, text: str) -> str:
        own = self.locale().decimalPoint()
        other, digits = "," if own == "." else ".", text.removeprefix(self.prefix()).removesuffix(self.suffix())
        is_thousands = self.maximum() >= 1000 and re.fullmatch(r"\s*-?[1-9]\d{0,2}[.,]\d{3}\s*", digits)
        is_grouped = is_thousands or own in digits or digits.count(other) > 1
        return self.prefix() + digits.replace(other, "" if is_grouped else own) + self.suffix()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        state, *_ = super().validate(self._localised(text), position)
        return (
            state,
            self.prefix() + text.removeprefix(self.prefix()).removesuffix(self.suffix()) + self.suffix(),
            position,
        )

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(self._localised(text))

    def fixup(self, text: str) -> str:
        return text
