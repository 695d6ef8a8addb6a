"""Tables that are not text (Excel, Parquet, maps of points, JSON records), brought to the same form."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import fastexcel
import numpy as np
import polars as pl
import shapely

from simcore.errors import InputError
from simcore.readers.account import count_part, count_read, leave_out
from simcore.readers.columns import (
    Batch,
    Column,
    best_header,
    header_among,
    positions_of,
    require_columns,
)
from simcore.readers.delimited import MOST_TITLE_LINES
from simcore.readers.json_records import json_table
from simcore.readers.maps import in_degrees, layer_names, read_layer
from simcore.readers.text import Source

_ROWS_AT_ONCE = 250_000


def _as_text(column: pl.Series) -> pl.Series:
    if isinstance(column.dtype, pl.Datetime) and column.dtype.time_zone:
        return column.dt.convert_time_zone("UTC").dt.strftime("%Y-%m-%dT%H:%M:%S%.3fZ")
    return pl.Series([None] * len(column), dtype=pl.String) if column.dtype.is_nested() else column.cast(pl.String)


def _batch(
    source: Source,
    table: pl.DataFrame,
    headers: list[str],
    columns: tuple[Column, ...],
    line: int,
    done: float,
    sheet: str = "",
) -> Batch:
    positions = require_columns(str(source), headers, columns)
    lines = pl.int_range(line, line + len(table), dtype=pl.UInt32, eager=True)
    rows = pl.DataFrame({"line": lines, **{name: _as_text(table.to_series(p)) for name, p in positions.items()}})
    found = {name: headers[position] for name, position in positions.items()}
    rows = rows.with_columns(fault=pl.lit(None, pl.String))
    if sheet:
        rows = rows.with_columns(in_sheet=pl.lit(sheet))
    return Batch(rows, found, tuple(headers), done, decimal_comma=True, sheet=sheet)


def _lack(headers: list[str], columns: tuple[Column, ...]) -> str:
    """Why a sheet or layer with these headers cannot be used; empty if it can."""
    found = positions_of(headers, columns)
    missing = [column.name for column in columns if column.required and column.name not in found]
    return f"no column for {', '.join(missing)}" if missing else ""


def _with_positions(table: pl.DataFrame, points: Any) -> pl.DataFrame:
    """The geometry overrules columns that may be stale."""
    rest = table.drop([name for name in table.columns if name.lower() in ("longitude", "latitude")])
    return pl.DataFrame({"longitude": shapely.get_x(points), "latitude": shapely.get_y(points)}).hstack(
        rest.get_columns()
    )


def _bytes_or_path(source: Source) -> Any:
    if source.member is None:
        return source.path
    with source.unpacked() as (file, _):
        return file.read()


def excel_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    """Every sheet that has the columns needed."""
    try:
        workbook = fastexcel.read_excel(_bytes_or_path(source))
        sheets = [
            workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in workbook.sheet_names
        ]
    except fastexcel.FastExcelError as error:
        raise InputError(
            f"{source}: the workbook cannot be read ({str(error).splitlines()[0]}). Save it as CSV."
        ) from None
    tables = {}
    for name, sheet in zip(workbook.sheet_names, sheets, strict=True):
        if len(sheet):
            top = [[(cell or "").strip() for cell in row] for row in sheet.head(MOST_TITLE_LINES).rows()]
            tables[name] = (sheet, top, *header_among(top, best_header(top, columns), columns))
    if not tables:
        raise InputError(f"{source}: the workbook is empty.")
    lacks = {name: _lack(headers, columns) for name, (_, _, headers, _) in tables.items()}
    for name, lack in lacks.items():
        count_part(source, "sheet", name, lack)
    for name in [name for name in tables if not lacks[name]] or list(tables)[:1]:
        sheet, top, headers, start = tables[name]
        batch = _batch(source, sheet.slice(start), headers, columns, start + 1, 1.0, name if len(tables) > 1 else "")
        yield replace(batch, titles=top[: max(start - 1, 0)])


def parquet_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    try:
        file = _bytes_or_path(source)
        scan = pl.scan_parquet(file, glob=False)
        geo = json.loads(pl.read_parquet_metadata(file).get("geo", "{}"))
        geometry = geo.get("primary_column", "geometry")
        total = scan.select(pl.len()).collect().item()
        for offset in range(0, max(total, 1), _ROWS_AT_ONCE):
            table = scan.slice(offset, _ROWS_AT_ONCE).collect()
            if geometry in table.columns:
                column = table[geometry]
                column = column.ext.storage() if isinstance(column.dtype, pl.BaseExtension) else column
                points = shapely.from_wkb(np.array(column.to_list(), object), on_invalid="ignore")
                crs = geo.get("columns", {}).get(geometry, {}).get("crs")
                table = _with_positions(table.drop(geometry), in_degrees(source, points, crs and json.dumps(crs)))
            yield _batch(source, table, table.columns, columns, offset + 1, (offset + len(table)) / max(total, 1))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise InputError(f"{source}: the Parquet file is damaged ({str(error).splitlines()[0]}).") from None


def map_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    """The points of every layer that has the columns needed."""
    layers, refused, is_any_used = layer_names(source), None, False
    # Layers of points go first, since a preview shows only the first batch.
    for name in sorted(layers, key=lambda name: "Point" not in (layers[name] or "")):
        lack = "no points"
        for offset, table, is_point in _layer_tables(source, name):
            if len(table) and not is_point.any():
                continue
            if lack := _lack(table.columns, columns):
                refused = refused or table.columns
                break
            is_any_used = True
            count_part(source, "layer", name)
            count_read(source, "row", int((~is_point).sum()))
            leave_out(source, "row", "a line or polygon, where points are needed", int((~is_point).sum()))
            batch = _batch(source, table, table.columns, columns, offset + 1, 1.0, name if len(layers) > 1 else "")
            yield replace(batch, rows=batch.rows.filter(is_point))
        count_part(source, "layer", name, lack)
    if not is_any_used:
        if refused:
            require_columns(str(source), refused, columns)
        raise InputError(f"{source}: it holds lines or polygons, where points are needed.")


def _layer_tables(source: Source, name: str) -> Iterator[tuple[int, pl.DataFrame, pl.Series]]:
    """A layer in parts: where each starts, its fields, and which of its features are no lines or polygons."""
    for offset in itertools.count(0, _ROWS_AT_ONCE):
        layer = read_layer(source, name, offset, _ROWS_AT_ONCE)
        table = pl.DataFrame(
            {
                key: pl.Series(values.tolist(), strict=False).fill_nan(None)
                if values.dtype.kind == "f"
                else pl.Series(values.tolist(), strict=False)
                for key, values in layer.fields.items()
            }
        )
        is_point = np.ones(len(table), bool)
        if layer.shapes is not None:
            is_point = shapely.get_dimensions(layer.shapes) <= 0
            table = _with_positions(table, shapely.centroid(layer.shapes))
        yield offset, table, pl.Series(is_point)
        if len(table) < _ROWS_AT_ONCE:
            return


def record_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    table = json_table(source, columns)
    if not table.columns:
        # A poll that heard nothing is no fault: it has every column needed, and no rows.
        needed = {column.name: column.spellings[0] for column in columns if column.required}
        table = pl.DataFrame(schema=dict.fromkeys(needed.values(), pl.String))
    yield _batch(source, table, table.columns, columns, 1, 1.0)
