import csv
import errno
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pypdf
import pytest

from maritime_gui.cli import main
from maritime_gui.export.report.blocks import Heading, Paragraph, Report
from maritime_gui.export.report.composing import compose, report_sheets, save_report
from maritime_gui.export.report.summary import summary
from maritime_gui.export.sheets import Sheet, entry_of, save_tables
from maritime_gui.text.tables import Table
from simcore import InputError
from simcore.analysis.findings import findings_of
from simcore.analysis.gis import map_layers
from simcore.analysis.scenario_records import scenario_records
from simcore.risk.rescue import RescueTug
from simcore.study.settings import Case
from simcore.traffic.measures import Closure, ScaleTraffic
from simcore.workflow.running import workflow_for

NAMES = ("=1+1", "<b>x</b>", "Ærø")


def prose(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph))


def bullet_on(findings, name):
    return next(b.text for b in summary(findings) if isinstance(b, Paragraph) and b.text.startswith(f"{name}: "))


def test_the_summary_tells_better_from_the_same_and_worse(findings):
    assert re.search("oil spilled falls by.*With “Hulls”. Double sides", bullet_on(findings, "=1+1"))
    assert "The accident rate does not change." in bullet_on(findings, "=1+1")
    assert bullet_on(findings, "<b>x</b>").count("does not change") == 2
    assert "Without “Escorts”" in bullet_on(findings, "Ærø")
    assert bullet_on(findings, "Ærø").count("rises by") == 2


def test_the_report_opens_on_the_map_and_gives_each_measure_against_the_base(report, findings):
    assert report.figures[0].title == "The worst places" and report.blocks.index(report.tables[0]) < 6
    effects = next(table for table in report.tables if table.title == "Each measure, against the base")
    hulls = effects.cells[effects.rows.index("Adding “Hulls”")][0]
    assert float(hulls[:-1].replace("−", "-")) == pytest.approx(
        100 * (findings.results[1].headline / findings.base.headline - 1), abs=0.06
    )
    assert not re.search(r"\de-\d|dominates", prose(report.blocks) + str([table.cells for table in report.tables]))


def test_the_summary_gives_the_intervals_of_the_draws(findings):
    base, hulls = findings.estimate.draws("base"), findings.estimate.draws("=1+1")
    low, high = np.percentile(100 * (hulls / base - 1), [5, 95])
    assert f"% (90% interval {-high:.0f} to {-low:.0f}%), from" in bullet_on(findings, "=1+1")
    said = re.search(r"a year on average \(90% interval (\S+) to (\S+)\)", prose(summary(findings))).groups()
    assert [float(end.replace(",", "")) for end in said] == pytest.approx(np.percentile(base, [5, 95]), rel=0.05)


def test_a_closed_port_does_not_read_as_a_success(qapp, findings):
    settings = findings.settings
    closure = Closure(name="Closed", wind_kn=0, longest_wait_h=1)
    settings = settings.changed(measures=(closure,), cases=(Case(name="base"), Case(name="shut", measures=("Closed",))))
    closed = findings_of(findings.workflow.for_settings(settings))
    assert "missing from the totals, not removed" in bullet_on(closed, "shut")
    assert compose(closed).figures


def test_a_study_without_record_or_focus_vessel_says_so(qapp, findings):
    settings = findings.settings.changed(accidents=None, focus=("gas_carrier",), cases=(Case(name="base"),))
    report = compose(findings_of(findings.workflow.for_settings(settings), with_intervals=True))
    assert "Relative only" in report.footer
    assert "no risk is counted" in prose(report.blocks)


def test_changed_parameters_and_input_hashes_are_listed(report, strait_folder):
    rows = {name: cells for table in report.tables for name, cells in zip(table.rows, table.cells, strict=True)}
    assert rows["Drift: Leeway, laden"] == ["0.041", "set in this study", "0.03"]
    assert rows["Drift: Leeway, in ballast"][1] == "assumed"
    for name in ("study.toml", "land.geojson", "zones.geojson"):
        assert rows[name] == [hashlib.sha256((strait_folder / name).read_bytes()).hexdigest()]


def test_word_holds_every_block_with_names_as_typed(report, tmp_path):
    save_report(report, tmp_path / "report.docx")
    document = docx.Document(tmp_path / "report.docx")
    assert document.paragraphs[0].text == "Strait <b>x</b>"
    assert ["", "Today's port", *NAMES] in [[row.cells[0].text for row in table.rows] for table in document.tables]
    assert (len(document.tables), len(document.inline_shapes)) == (len(report.tables), len(report.figures))


def test_the_pdf_can_be_searched_for_every_heading_and_name(report, tmp_path):
    save_report(report, tmp_path / "report.pdf")
    pages = ["".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "report.pdf").pages]
    wanted = [*NAMES, *(block.text for block in report.blocks if isinstance(block, Heading))]
    assert not [text for text in wanted if text.replace(" ", "") not in "".join(pages)]
    assert all("Modelled" in page for page in pages)


def test_a_long_table_repeats_its_heading_and_loses_no_row(qapp, tmp_path):
    table = Table("Long", ["Heading"], [f"row{n}x" for n in range(150)], [["1"]] * 150)
    save_report(Report("Title", "", (), [table]), tmp_path / "long.pdf")
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "long.pdf").pages]
    assert len(pages) > 2 and all("Heading" in page for page in pages)
    assert all("".join(pages).count(name) == 1 for name in table.rows)


def test_the_workbook_has_full_numbers_and_no_formula(report, findings, tmp_path):
    save_tables(report_sheets(report), [], tmp_path / "tables.xlsx")
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    totals = 1 + [table.title for table in report.tables].index("The cases' totals")
    heading, *rows = book.worksheets[totals].iter_rows(min_row=4, values_only=True)
    assert [row[0] for row in rows] == ["Today's port", *NAMES]
    outflows = [row[heading.index("Oil outflow, m³ a year")] for row in rows]
    assert outflows == pytest.approx([result.total_outflow_m3_per_year for result in findings.results], rel=1e-14)


def test_tidy_csv_has_a_value_and_its_unit_on_each_row(report, findings, tmp_path):
    save_tables(report_sheets(report), [], tmp_path / "tables.csv")
    with (tmp_path / "tables.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    own = [row for row in rows if row["table"].endswith("m³ a year, by zone") and row["column"] == "Ærø"]
    assert {row["unit"] for row in own} == {"m³ a year"} and "Modelled traffic" in own[0]["about"]
    assert sum(float(row["value"]) for row in own[:-1]) == pytest.approx(findings.results[3].total_outflow_m3_per_year)
    assert not [text for row in rows for text in row.values() if text.startswith("=")]


@pytest.mark.parametrize(
    ("heading", "text", "value", "unit"),
    [
        ("One in", "73 days", 0.2, "years"),
        ("One in", "1,200 years", 1200, "years"),
        ("Change", "−12.5%", -12.5, "%"),
        ("Change", "no change", 0, "%"),
        ("20% more hours", "1.5e-7", 1.5e-7, "m³ a year"),
        ("Rosario Strait", "25.0 billionths", 2.5e-8, "m³ a year"),
        ("Scale", "0, 0.5, 1", None, ""),
    ],
)
def test_a_figure_without_a_number_behind_it_is_read_back(heading, text, value, unit):
    assert entry_of(Table("Oil, m³ a year", [heading], ["row"], [[text]]), 0, 0)[:2] == (value, unit)


def test_a_number_never_goes_out_under_another_unit_than_its_own():
    cells, values = [["73 days", "47.8%", "47.8%"]], np.array([[0.2004, 47.81, 0.4781]])
    table = Table("Return periods of spills", ["a", "b", "c"], ["row"], cells, values)
    assert [entry_of(table, 0, n)[:2] for n in range(3)] == [(0.2004, "years"), (47.81, "%"), (47.8, "%")]


@pytest.mark.parametrize("name", ["old.docx", "old.pdf", "old.xlsx", "old.csv"])
@pytest.mark.parametrize(
    ("owner", "function", "error", "advice"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), "make room"),
        (Path, "replace", PermissionError(errno.EACCES, "Access is denied"), "another program has it open"),
    ],
)
def test_a_failed_export_leaves_the_earlier_file(qapp, tmp_path, monkeypatch, name, owner, function, error, advice):
    def fail(*_):
        raise error

    (path := tmp_path / name).write_text("earlier")
    table = Table("A table", ["a"], ["b"], [["1"]])
    monkeypatch.setattr(owner, function, fail)
    with pytest.raises(InputError, match=advice):
        if path.suffix in (".xlsx", ".csv"):
            save_tables([Sheet(table, "")], [], path)
        else:
            save_report(Report("Title", "", (), [table]), path)
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]


def test_the_command_needs_no_display_and_its_recipe_reproduces_it(strait_folder, tmp_path, monkeypatch, capsys):
    bare = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    flags = [
        "--days",
        "2",
        "--draws",
        "20",
        "--replications",
        "0",
        "--seed",
        "5",
        "--case",
        "no escorts",
        "--out",
        tmp_path / "report.docx",
        "--json",
    ]
    run = subprocess.run(
        [sys.executable, "-m", "maritime_gui", "report", strait_folder, *flags],
        env=bare,
        capture_output=True,
        check=True,
    )
    recipe = next(p.text for p in docx.Document(tmp_path / "report.docx").paragraphs if p.style.name == "Command")
    monkeypatch.chdir(strait_folder.parent)
    assert main([*shlex.split(recipe)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cases"] == json.loads(run.stdout)["cases"]


@pytest.mark.parametrize(("name", "cause"), [("report.txt", ".docx"), ("missing/report.pdf", "cannot be written")])
def test_a_bad_name_is_refused_before_the_work(qapp, tmp_path, capsys, name, cause):
    assert main(["report", "no such study", "--out", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err


def test_a_ferry_study_speaks_of_collisions_and_never_of_no_oil(qapp, sound):
    findings = findings_of(replace(sound, minutes=2 * 1440))
    report = compose(findings)
    assert "collisions a year" in prose(summary(findings))
    titles = [table.title for table in report.tables] + [figure.title for figure in report.figures]
    headings = [heading for table in report.tables for heading in table.columns]
    assert "m³" not in prose(report.blocks) and not [text for text in titles + headings if "oil" in text.lower()]
    grid, records = map_layers(findings.base)[0].columns, scenario_records(findings.base)
    assert not [name for name in (*grid, *records.columns) if "m3" in name or "grounding" in name]
    assert grid["situations_per_year"].sum() == pytest.approx(findings.base.all_routes.situations)
    assert records["accidents_per_year"].sum() == pytest.approx(findings.base.total_accidents_per_year)


def test_portfolios_offsetting_and_tugs_are_reported(qapp, strait_folder):
    workflow = workflow_for(strait_folder, days=4, cache=False)
    settings = workflow.study.settings
    more = (ScaleTraffic(name="More", factor=2), RescueTug(name="Tug", station=(0.1, 0)))
    cases = (Case(name="base", measures=("Escorts",)), Case(name="growth", measures=("Escorts", "More")))
    workflow = workflow.for_settings(settings.changed(measures=(*settings.measures[1:], *more), cases=cases))
    found = findings_of(workflow, with_portfolios=True)
    headings = [block.text for block in compose(found).blocks if isinstance(block, Heading)]
    assert {"Which measures are worth it", "Offsetting growth", "Rescue tugs"} < set(headings)
    combined = found.measure_findings.portfolios
    assert combined.risk("outflow")[combined.holding(["Escorts"])] == pytest.approx(found.base.headline)
