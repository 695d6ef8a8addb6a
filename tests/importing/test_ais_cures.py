"""Each cure that a refusal of AIS prints is typed in, and must give the study of the clean file."""

import re
import shlex

import numpy as np
import pytest
from builders import HEADER, ais_rows, csv_text

from maritime_gui.cli import main
from simcore import new_study, open_study
from simcore.workflow.running import workflow_for

ROWS = ais_rows()


def scaled(factor, *columns):
    return csv_text([[f"{float(v) * factor:.10g}" if at in columns else v for at, v in enumerate(r)] for r in ROWS])


# The file, how the refusal words its cure, and the flags that this means.
CURES = {
    "raw positions": (
        scaled(600_000, 2, 3),
        r"--position-unit: ais .* puts it at 48.250, -123.600",
        "--position-unit ais",
    ),
    "swapped": (csv_text([[*r[:2], r[3], r[2], *r[4:]] for r in ROWS]), r'--column "lat=LON" --column "lon=LAT"', None),
    "centimetres": (scaled(100, 8), "--draught-unit cm", None),
    "feet": (scaled(1 / 0.3048, 6, 7, 8), "--length-unit ft", None),
    "offset in minutes": (
        csv_text([[*r, "-420"] for r in ROWS], ["MMSI", "Time", *HEADER[2:], "TZ"]),
        "--ais-timezone",
        "--ais-timezone UTC",
    ),
    "no header": (
        csv_text(ROWS).split("\n", 1)[1],
        "--column id=N --column time=N --column lat=N --column lon=N",
        " ".join(
            f"--column {name}={n}"
            for n, name in enumerate(("id", "time", "lat", "lon", "name", "type", "length", "beam", "draught"), 1)
        ),
    ),
}


def traffic_of(study):
    return workflow_for(study, cache=False).stored_traffic()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    (folder / "a.csv").write_text(csv_text(ROWS), encoding="utf-8")
    return traffic_of(new_study(folder / "s", folder / "a.csv").study)


@pytest.mark.parametrize("fault", CURES)
def test_the_cure_cures(tmp_path, capsys, clean, fault):
    content, cure, flags = CURES[fault]
    (tmp_path / "a.csv").write_text(content, encoding="utf-8")
    command = ["new", str(tmp_path / "s"), "--ais", str(tmp_path / "a.csv")]
    assert main(command) != 0
    assert re.search(cure, " ".join(capsys.readouterr().err.split()))
    assert main([*command, *shlex.split(flags or cure)]) == 0
    cured = traffic_of(open_study(tmp_path / "s"))
    for name in ("type", "laden", "length_m", "beam_m", "draught_m"):
        assert cured.transits[name] == pytest.approx(clean.transits[name])
    assert np.allclose(cured.tracks.x, clean.tracks.x) and np.allclose(cured.tracks.minute, clean.tracks.minute)
