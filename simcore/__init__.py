"""Searoom's models, for scripts. The names in `__all__` are stable; the modules under them are not."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from simcore.analysis.uncertainty.running import uncertainty
    from simcore.errors import Cancelled, InputError
    from simcore.importing.api import new_study
    from simcore.progress import Progress
    from simcore.study.study import bundled_studies, open_study, save_study
    from simcore.workflow.running import compare, run

__all__ = [
    "Cancelled",
    "InputError",
    "Progress",
    "bundled_studies",
    "compare",
    "new_study",
    "open_study",
    "run",
    "save_study",
    "uncertainty",
]

_MODULES = ("errors", "progress", "study.study", "workflow.running", "importing.api", "analysis.uncertainty.running")


def __getattr__(name: str) -> Any:
    """Import on first use, so that `searoom --help` loads no numba."""
    if name in __all__:
        for module in (import_module(f"simcore.{path}") for path in _MODULES):
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'simcore' has no attribute '{name}'")
