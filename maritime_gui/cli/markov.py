"""`searoom markov`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from maritime_gui.cli.terminal import print_json, print_lines, print_notes, print_table, progress_bar
from maritime_gui.text import occurrence_tables as tables
from simcore.errors import InputError
from simcore.importing.occurrences import EXAMPLE_FILE, LIMITS, source_notes
from simcore.markov.checks import Sensitivity, Stability, sensitivity, stability
from simcore.markov.posterior import Posterior, fit
from simcore.markov.settings import KINDS, Occurrences, Row, as_columns
from simcore.markov.warnings import fit_warnings
from simcore.readers.account import accounting
from simcore.readers.account_text import account_lines
from simcore.readers.occurrences import read_occurrences
from simcore.study.toml_text import explain

_FLAGS = {
    "span_years": "years",
    "level_percent": "level",
    **{name: name for name in ("fleet", "chains", "draws", "seed", *(f"prior_{kind}" for kind in KINDS))},
}


def _occurrences(rows: list[Row], arguments: Namespace) -> Occurrences:
    given = {name: value for name, flag in _FLAGS.items() if (value := getattr(arguments, flag)) is not None}
    try:
        return Occurrences.model_validate(as_columns(rows) | given)
    except ValidationError as error:
        message = explain(error)
        for name, flag in _FLAGS.items():
            message = message.replace(name, f"--{flag.replace('_', '-')}")
        raise InputError(message) from None


def _fit_json(posterior: Posterior) -> dict[str, Any]:
    occurrences = posterior.occurrences
    return {
        "fleet": occurrences.vessels,
        "years": occurrences.span_years,
        "level": occurrences.level_percent / 100,
        "counts": {str(year): dict(zip(KINDS, counts, strict=True)) for year, *counts in occurrences.rows},
        "rates": {name: rate._asdict() for name, rate in zip(KINDS, posterior.rates, strict=True)},
        "probabilities": {name: each._asdict() for name, each in posterior.at_span.items()},
        "expected_per_year": {name: each._asdict() for name, each in zip(KINDS, posterior.yearly_counts, strict=True)},
        "priors": {
            name: {"low": prior.low, "high": prior.high, "origin": prior.origin}
            for name, prior in zip(KINDS, posterior.priors, strict=True)
        },
        "r_hat": dict(zip(KINDS, (min(value, 1e9) for value in posterior.r_hat), strict=True)),
        "effective_sample_size": dict(zip(KINDS, posterior.effective_size, strict=True)),
        "curves": {
            "years": posterior.times.tolist(),
            **{
                name: {key: [getattr(point, key) for point in curve] for key in ("mean", "low", "high")}
                for name, curve in posterior.curves.items()
            },
        },
    }


def _checks_json(stable: Stability, sensitive: Sensitivity) -> dict[str, Any]:
    charts = {
        name: {key: c._asdict() | {"points": c.points.tolist()} for key, c in zip(("mean", "sd"), pair, strict=True)}
        for name, pair in zip(KINDS, stable.charts, strict=True)
    }
    by_start = {
        name: {
            "starts": sensitive.starts[:, kind].tolist(),
            "means": sensitive.means[:, kind].tolist(),
            "means_by_span": sensitive.means_by_span[..., kind].tolist(),
        }
        for kind, name in enumerate(KINDS)
    }
    return {
        "stability": {"spans": stable.spans.tolist(), **charts},
        "sensitivity": {"spans": sensitive.spans.tolist(), **by_start},
    }


def main(arguments: Namespace) -> int:
    path = Path(arguments.file)
    with accounting() as account:
        rows = read_occurrences(EXAMPLE_FILE if arguments.file == "example" and not path.exists() else path)
    occurrences = _occurrences(rows, arguments)
    with progress_bar() as progress:
        try:
            posterior = fit(occurrences, progress)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        checks = (stability(posterior, progress), sensitivity(posterior, progress)) if arguments.checks else None
    notes = [*account.notes(), *source_notes(occurrences), *fit_warnings(posterior), *LIMITS]
    notes += [tables.STABILITY_NOTE] if checks else []
    if arguments.json:
        print_json(
            _fit_json(posterior)
            | (_checks_json(*checks) if checks else {})
            | {"inputs": account.as_json(), "notes": notes}
        )
        return 0
    print_lines(*account_lines(account.as_json()), "")
    for table in (tables.count_table, tables.rate_table, tables.probability_table, tables.chain_table):
        print_table(table(posterior))
    if checks:
        print_table(tables.control_table(checks[0]))
        print_table(tables.forecast_table(checks[0]))
        print_table(tables.sensitivity_table(checks[1]))
    print_notes(notes)
    return 0
