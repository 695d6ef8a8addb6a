"""A panel's summaries: the design matrix A in one table, and each expert's b and c in another."""

from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.experts.elicitation import Summaries
from simcore.readers.columns import Column, plain
from simcore.readers.table import read_table, whole_batch
from simcore.readers.text import Source

_TERM = Column("term", ("term",), True)
_SQUARES, _QUESTIONS = "sum_of_squares", "questions"
# Published tables are rounded.
_ROUNDING = 0.02


def _matrix(path: Path) -> tuple[list[str], list[str], Array]:
    """Its rows' names, its columns' names and its numbers."""
    source = Source(path)
    batch = whole_batch(source, (_TERM,))
    headers = [header for header in batch.all_headers[batch.all_headers.index(batch.headers["term"]) + 1 :] if header]
    columns = tuple(Column(f"column_{index}", (plain(header),), True) for index, header in enumerate(headers))
    if not columns or len({plain(header) for header in headers}) < len(headers):
        raise InputError(f"{path}: it needs columns of numbers after 'term', each under a header of its own.")
    names = tuple(column.name for column in columns)
    table = read_table(source, (_TERM, *columns), names)
    terms = [term.lower().replace(" *", "*").replace("* ", "*") for term in table["term"]]
    if not terms or len({plain(term) for term in terms}) < len(terms):
        raise InputError(f"{path}: it needs one row for each term, and no term twice.")
    return terms, headers, table.select(names).to_numpy()


def _order(path: Path, what: str, found: list[str], wanted: list[str]) -> list[int]:
    plainly = [plain(name) for name in found]
    if missing := [name for name in wanted if plain(name) not in plainly]:
        raise InputError(f"{path}: it has no {what} for {missing[0]}. Add one.")
    if extra := [name for name in found if plain(name) not in map(plain, wanted)]:
        raise InputError(f"{path}: its {what} '{extra[0]}' is not a row of the design matrix. Correct or remove it.")
    return [plainly.index(plain(name)) for name in wanted]


def read_summaries(design_path: Path, summaries_path: Path, incident: str) -> Summaries:
    terms, headers, design = _matrix(design_path)
    design = design[:, _order(design_path, "column", headers, terms)]
    if len(uneven := np.argwhere(np.abs(design - design.T) > _ROUNDING)):
        one, other = (terms[index] for index in uneven[0])
        raise InputError(f"{design_path}: row {one}, column {other} differs from its mirror image. A is symmetric.")
    design = (design + design.T) / 2
    if np.linalg.eigvalsh(design).min() < -_ROUNDING:
        raise InputError(f"{design_path}: no questions give this matrix (it has a negative eigenvalue). Check it.")
    names, experts, values = _matrix(summaries_path)
    *responses, squares, questions = values[_order(summaries_path, "row", names, [*terms, _SQUARES, _QUESTIONS])]
    b = np.array(responses)
    explained = (b * np.linalg.solve(design + 2 * _ROUNDING * np.eye(len(terms)), b)).sum(axis=0)
    for expert, c, least, count in zip(experts, squares, explained, questions, strict=True):
        if not 1 <= count <= 1e6 or count % 1:
            raise InputError(f"{summaries_path}: {_QUESTIONS} of {expert} must be a whole number, from 1 to a million.")
        if c < least:
            raise InputError(
                f"{summaries_path}: {_SQUARES} of {expert} is {c:g}, but its b needs at least {least:.4g}. "
                f"Check that column, and that it belongs with {design_path}."
            )
    return Summaries(
        terms=tuple(terms),
        incident=incident,
        design=design.tolist(),
        responses=b.T.tolist(),
        sums_of_squares=squares.tolist(),
        questions=questions.astype(int).tolist(),
    )
