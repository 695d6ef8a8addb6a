"""Tables that are not text (Excel, Parquet, maps of points, JSON records), brought to the same form."""

import json
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import fastexcel
import numpy as np
import polars as pl
import shapely

from simcore.errors import InputError
from simcore.readers.account import count_part
from simcore.readers.columns import Batch, Column, best_header, positions_of, require_columns
from simcore.readers.delimited import MOST_TITLE_LINES
from simcore.readers.maps import in_degrees, layer_names, read_layer
from simcore.readers.text import Source

_ROWS_AT_ONCE = 250_000


def _as_text(column: pl.Series) -> pl.Series:
    if isinstance(column.dtype, pl.Datetime) and column.dtype.time_zone:
        return column.dt.convert_time_zone("UTC").dt.strftime("%Y-%m-%dT%H:%M:%S%.3fZ")
    return pl.Series([None] * len(column), dtype=pl.String) if column.dtype.is_nested() else column.cast(pl.String)


def _batch(
    source: Source, table: pl.DataFrame, headers: list[str], columns: tuple[Column, ...], line: int, done: float
) -> Batch:
    positions = require_columns(str(source), headers, columns)
    lines = pl.int_range(line, line + len(table), dtype=pl.UInt32, eager=True)
    rows = pl.DataFrame({"line": lines, **{name: _as_text(table.to_series(p)) for name, p in positions.items()}})
    found = {name: headers[position] for name, position in positions.items()}
    return Batch(rows.with_columns(fault=pl.lit(None, pl.String)), found, tuple(headers), done, decimal_comma=True)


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
            titles = [[(cell or "").strip() for cell in row] for row in sheet.head(MOST_TITLE_LINES).rows()]
            row = best_header(titles, columns)
            tables[name] = (sheet.slice(row + 1), titles[row], row + 2)
    if not tables:
        raise InputError(f"{source}: the workbook is empty.")
    needed = {column.name for column in columns if column.required}
    lacking = {name: needed - set(positions_of(headers, columns)) for name, (_, headers, _) in tables.items()}
    for name, missing in lacking.items():
        count_part(source, "sheet", name, f"no column for {', '.join(sorted(missing))}" if missing else "")
    for name in [name for name in tables if not lacking[name]] or list(tables)[:1]:
        table, headers, line = tables[name]
        yield replace(_batch(source, table, headers, columns, line, 1.0), sheet=name if len(tables) > 1 else "")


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
    """The first layer of points."""
    layers = layer_names(source)
    name = next((name for name, kind in layers.items() if kind and "Point" in kind), next(iter(layers)))
    offset = 0
    while True:
        with warnings.catch_warnings(action="ignore"):
            layer = read_layer(source, name, offset, _ROWS_AT_ONCE)
        table = pl.DataFrame(
            {
                key: pl.Series(values.tolist(), strict=False).fill_nan(None)
                if values.dtype.kind == "f"
                else pl.Series(values.tolist(), strict=False)
                for key, values in layer.fields.items()
            }
        )
        if layer.shapes is not None:
            if (shapely.get_dimensions(layer.shapes) > 0).any():
                raise InputError(f"{source}: it holds lines or polygons, where points are needed.")
            table = _with_positions(table, shapely.centroid(layer.shapes))
        yield _batch(source, table, table.columns, columns, offset + 1, 1.0)
        if len(table) < _ROWS_AT_ONCE:
            return
        offset += _ROWS_AT_ONCE


def record_batches(source: Source, columns: tuple[Column, ...]) -> Iterator[Batch]:
    """A JSON list of objects."""
    try:
        records = json.loads(source.text())
        headers = list(dict.fromkeys(key for record in records for key in record.keys()))  # noqa: SIM118
    except (json.JSONDecodeError, AttributeError) as error:
        raise InputError(f"{source}: this is not a JSON list of records ({error}).") from None
    texts = {key: [None if record.get(key) is None else str(record[key]) for record in records] for key in headers}
    yield _batch(source, pl.DataFrame(texts, schema=dict.fromkeys(headers, pl.String)), headers, columns, 1, 1.0)
