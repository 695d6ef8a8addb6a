import re
import runpy
from pathlib import Path

from maritime_gui.shell.manual import TOPICS, anchor_of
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


def test_the_python_examples_run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = []
    for code in re.findall("```python\n(.*?)```", text_of("python.md"), re.DOTALL):
        exec(code, {})
        printed.append(capsys.readouterr().out)
    ratio, change, copy = printed
    assert float(ratio.split()[0]) > 2 and float(change.strip("[ ").split()[0]) > 0
    assert "'separation'" in copy and "it has no case 'no-such-case'" in copy


def test_every_link_leads_to_a_page_and_a_heading():
    pages, broken = [*DOCS.glob("*.md"), DOCS.parent / "README.md"], []
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8"))]
    for page, link in [*links, *((DOCS / "window.md", topic) for topic in TOPICS.values())]:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (
            anchor and anchor not in map(anchor_of, re.findall("(?m)^#+ (.*)", target.read_text("utf-8")))
        ):
            broken.append(f"{page.name}: {link}")
    assert not broken


def test_the_example_record_loads(tmp_path):
    (tmp_path / "record.csv").write_text(example("input-files.md", "csv"))
    incidents, accidents = read_record(tmp_path / "record.csv", IncidentSettings(), Fleet())
    assert (incidents.tanker.steering, accidents.allisions) == (11, 2)
