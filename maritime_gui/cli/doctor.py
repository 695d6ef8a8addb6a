"""`searoom doctor`. It prints without rich, which may be what is broken."""

import json
from argparse import Namespace

from maritime_gui.installation.checks import Finding, findings

_MARKS = {"ok": "ok", "warning": "note", "failed": "FAILED"}


def _print(finding: Finding) -> None:
    """At once, so that a check that crashes is the one after the last line."""
    print(f"{_MARKS[finding.status]:8}{finding.name.replace('_', ' '):14}{finding.detail}", flush=True)
    if finding.cure:
        print(f"{'':8}{'cure:':14}{finding.cure}", flush=True)


def main(arguments: Namespace) -> int:
    if not arguments.json:
        print("Checking Searoom. The first time, it compiles for about half a minute.\n", flush=True)
    found = []
    for finding in findings():
        found.append(finding)
        if not arguments.json:
            _print(finding)
    failures = sum(finding.status == "failed" for finding in found)
    if arguments.json:
        print(json.dumps({"ok": not failures, "checks": [finding._asdict() for finding in found]}, indent=2))
    else:
        print(f"\n{failures} of {len(found)} checks failed." if failures else "\nSearoom is ready.")
    return 1 if failures else 0
