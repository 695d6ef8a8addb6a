"""Importing and running a year of recorded AIS, as whole commands. Its files take 4 GB of the temporary folder."""

import shutil
import tempfile
from pathlib import Path

from measuring import command, in_fresh_process, median_of, ratio

IMPORT, MEMORY = "Import a recorded year, times a bare read of its files", "Its peak memory, GB"
RUN = "Run it, times the modelled year"
GOALS = {IMPORT: "5", MEMORY: "3", RUN: "1.5"}
SEAROOM = ("-m", "maritime_gui")
BARE_READ = "import pathlib, sys, polars\nfor path in pathlib.Path(sys.argv[1]).iterdir(): polars.read_csv(path)"


def one_turn(files, study, days):
    shutil.rmtree(study, ignore_errors=True)
    return {
        "bare": command("-c", BARE_READ, files),
        "import": command(*SEAROOM, "new", study, "--ais", files),
        "run": command(*SEAROOM, "run", study, "--no-cache"),
        "modelled": command(*SEAROOM, "run", "salish-sea", "--no-cache", "--days", days),
    }


def figures(days=365, turns=3):
    with tempfile.TemporaryDirectory() as folder:
        study, files, few = (Path(folder) / name for name in ("study", "files", "few"))
        # The kernels compile on two days, untimed.
        in_fresh_process("recorded_year.write_days", str(few), 2)
        one_turn(few, study, 2)
        rows = in_fresh_process("recorded_year.write_days", str(files), days)
        size_gb = sum(path.stat().st_size for path in files.iterdir()) / 1e9
        found = median_of([one_turn(files, study, days) for _ in range(turns)])
    seconds = {name: figure[:2] for name, figure in found.items()}
    return {
        "Days; rows; GB of files": f"{days}; {rows:,}; {size_gb:.1f}",
        "A bare read with polars, s": seconds["bare"],
        "`searoom new`, s": seconds["import"],
        IMPORT: ratio(seconds["import"], seconds["bare"]),
        MEMORY: found["import"][2],
        "`searoom run` on the modelled year, s": seconds["modelled"],
        "`searoom run` on the recorded year, s": seconds["run"],
        RUN: ratio(seconds["run"], seconds["modelled"]),
        "The peak memory of that run, GB": found["run"][2],
    }
