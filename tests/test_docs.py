import re
import runpy
from pathlib import Path

from simcore.readers.record import read_record
from simcore.risk.incidents import IncidentSettings
from simcore.traffic.transits import Fleet
from simcore.traffic.vessels import TYPE_INDEX

DOCS = Path(__file__).parents[1] / "docs"


def text_of(page):
    return (DOCS / page).read_text(encoding="utf-8")


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", text_of(page), re.DOTALL)[1]


def test_the_parameters_page_is_current():
    assert runpy.run_path(DOCS / "parameters.py")["page"]() == text_of("parameters.md")


def test_every_vessel_type_is_listed():
    assert not [key for key in TYPE_INDEX if f"`{key}`" not in text_of("study.md")]


def test_the_python_example_runs(capsys):
    exec(example("commands.md", "python"), {})
    assert float(capsys.readouterr().out.split()[0]) > 2


def test_the_example_record_loads(tmp_path):
    (tmp_path / "record.csv").write_text(example("input-files.md", "csv"))
    incidents, accidents = read_record(tmp_path / "record.csv", IncidentSettings(), Fleet())
    assert (incidents.tanker.steering, accidents.allisions) == (11, 2)
