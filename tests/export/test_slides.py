import json
import re
import shutil

import pptx
import pytest

from maritime_gui.cli import main


def slides_of(qapp, tmp_path, study, *flags):
    assert (
        main(["report", str(study), "--out", str(tmp_path / "s.pptx"), "--draws", "50", "--replications", "0", *flags])
        == 0
    )
    return list(pptx.Presentation(tmp_path / "s.pptx").slides)


@pytest.mark.parametrize("folder", ["strait_folder", "sound_folder"])
def test_slides_lead_with_findings_and_stay_editable(qapp, tmp_path, request, capsys, folder):
    study = request.getfixturevalue(folder)
    assert main(["run", str(study), "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    slides = slides_of(qapp, tmp_path, study)
    titles, shapes = (
        [slide.shapes.title.text for slide in slides],
        [shape for slide in slides for shape in slide.shapes],
    )
    assert 8 <= len(slides) <= 20 and len(set(titles)) == len(titles) and all(len(t.split()) > 4 for t in titles[1:])
    assert any(summary["hot_spots"][0]["name"] in title for title in titles)
    assert any(shape.has_table for shape in shapes if hasattr(shape, "has_table"))
    shares = [shape.chart.plots[0].series[0].values for shape in shapes if getattr(shape, "has_chart", False)]
    assert sum(shares[0]) == pytest.approx(100) and len(shares) >= 3
    assert all(
        any("Modelled traffic" in s.text_frame.text for s in slide.shapes if s.has_text_frame) for slide in slides
    )
    assert not re.search(r"\de-\d", " ".join(shape.text_frame.text for shape in shapes if shape.has_text_frame))


def test_two_years_get_a_pair_of_maps_for_each_type(qapp, tmp_path, strait_folder):
    later = shutil.copytree(strait_folder, tmp_path / "later")
    text = (later / "study.toml").read_text(encoding="utf-8")
    (later / "study.toml").write_text(text.replace("headway_minutes = 40", "headway_minutes = 20"), encoding="utf-8")
    slides = slides_of(qapp, tmp_path, strait_folder, "--with", str(later), "--no-intervals")
    maps = {slide.shapes.title.text.partition(":")[0]: slide.shapes.title.text for slide in slides[4:8]}
    assert set(maps) == {"Oil tankers", "Articulated tug barges", "Container ships", "Ferries"}
    assert re.search(r"rises by (9\d|10\d)%", maps["Ferries"]) and "does not change" in maps["Container ships"]
    assert slides[3].shapes.title.text.startswith("Ferries: the largest change")
