"""What a report is made of. All text is plain."""

from dataclasses import dataclass
from typing import Literal

from maritime_gui.export.chart_body import ChartBody
from maritime_gui.export.figure import Figure
from maritime_gui.export.pictures import Size
from maritime_gui.text.tables import Table

ROWS_KEPT_WHOLE = 14
# Two with their captions fit a page of either paper.
_CHART_MM = 110


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "bullet", "note", "warning", "command"] = "body"


@dataclass(frozen=True)
class Illustration:
    figure: Figure
    caption: str

    @property
    def size(self) -> Size:
        is_chart = isinstance(self.figure.body, ChartBody)
        return Size(height_mm=_CHART_MM, text_scale=0.75) if is_chart else Size()


Block = Heading | Paragraph | Table | Illustration


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    marks: tuple[str, ...]
    blocks: list[Block]

    @property
    def footer(self) -> str:
        """On every page, since pages are photocopied alone."""
        return " · ".join((self.title, *self.marks))

    @property
    def tables(self) -> list[Table]:
        return [block for block in self.blocks if isinstance(block, Table)]

    @property
    def figures(self) -> list[Figure]:
        return [block.figure for block in self.blocks if isinstance(block, Illustration)]

    def leads_on(self, index: int) -> bool:
        """Whether that block is a paragraph that must stand on one page with what follows."""
        block, before, after = self.blocks[index], self.blocks[index - 1], self.blocks[index + 1 : index + 2]
        introduces = not isinstance(before, Paragraph) and any(isinstance(each, Table | Illustration) for each in after)
        return isinstance(block, Paragraph) and (
            (introduces and block.style == "body") or block.text.endswith(":") or block.style == "command"
        )

    def caption(self, block: Table | Illustration) -> str:
        """With its number."""
        siblings = [each for each in self.blocks if type(each) is type(block)]
        number = next(index for index, each in enumerate(siblings, 1) if each is block)
        return f"Table {number}. {block.title}" if isinstance(block, Table) else f"Figure {number}. {block.caption}"


def bullets(texts: list[str] | tuple[str, ...]) -> list[Paragraph]:
    return [Paragraph(text, "bullet") for text in texts]
