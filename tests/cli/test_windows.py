"""What differs on Windows: the encoding of redirected output, patterns that no shell expands, and line ends."""

import io
import sys

import pytest

from maritime_gui.cli import main
from maritime_gui.cli.output_encoding import keep_signs
from maritime_gui.cli.terminal import print_lines
from simcore import InputError, compiled
from simcore.file_patterns import matching_files


@pytest.mark.parametrize(
    ("encoding", "expected"), [("cp1252", "-7.8% <= 3 m³ Gdansk"), ("ascii", "-7.8% <= 3 m3 Gdansk")]
)
def test_signs_survive_a_narrow_encoding(monkeypatch, encoding, expected):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    keep_signs()
    print_lines("−7.8% ≤ 3 m³ Gdańsk")
    sys.stdout.flush()
    assert sys.stdout.buffer.getvalue().decode(encoding).strip() == expected


def test_a_pattern_stands_for_its_files_even_in_a_folder_with_brackets(tmp_path):
    (folder := tmp_path / "port [2024]").mkdir()
    for name in ("b.csv", "a.csv", "c.txt"):
        (folder / name).touch()
    assert matching_files(folder / "*.csv") == [folder / "a.csv", folder / "b.csv"]
    with pytest.raises(InputError, match="no file has such a name"):
        matching_files(folder / "*.nmea")


@pytest.mark.parametrize("command", ["experts", "scale"])
def test_experts_answers_may_be_a_pattern(tmp_path, capsys, command):
    (tmp_path / "first.csv").write_text("nothing,here\n")
    assert main([command, str(tmp_path / "*.csv")]) == 2 and "first.csv" in capsys.readouterr().err


def test_line_ends_do_not_change_the_version(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "PACKAGE", tmp_path)
    monkeypatch.setattr(compiled, "_sources", compiled._sources.__wrapped__)

    def digest(source):
        (tmp_path / "module.py").write_bytes(source)
        return compiled.source_digest.__wrapped__()

    assert digest(b"a = 1\n") == digest(b"a = 1\r\n") != digest(b"a = 2\n")
