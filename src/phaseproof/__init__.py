"""phaseproof finds the equilibria, stability, trajectories and bifurcations of a small model in a YAML file."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from phaseproof.api import Study, from_dict, load, loads
    from phaseproof.language.problems import StudyError

__version__ = "0.1.0"
__all__ = ["Study", "StudyError", "from_dict", "load", "loads"]


def __getattr__(name: str) -> object:
    """Import a public name on first use, since every job of the workflow imports this package."""
    if name not in __all__:
        raise AttributeError(f"module 'phaseproof' has no attribute {name!r}")
    return getattr(import_module("phaseproof.language.problems" if name == "StudyError" else "phaseproof.api"), name)
