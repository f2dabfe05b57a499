"""An `Integrator` follows many starts of a model in continuous time, and samples them at even times."""

from abc import ABC, abstractmethod

import numpy as np

from phaseproof.flow.integration.trajectories import Trajectory
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.vocabulary import Outcome
from phaseproof.wording import number

_OUTSIDE = 1e-5  # in units of the scale: a solution this far out has left the domain


class Integrator(ABC):
    """The attributes say how closely a long run can show its end."""

    caveat: str  # a sentence on the search for attractors
    cycle_note = ""
    alike = 0.05  # how far the ends of two ranges of one cycle may differ, relative to their lengths
    shrinking: float  # the greatest ratio of the distances from an equilibrium at the times 2t and t
    arrived: float  # that distance, in units of the scale, within which a solution that keeps shrinking it has settled
    periodic: float  # how far a cycle may differ from one turn to the next, relative to its range

    def __init__(self, system: System, scale: Array) -> None:
        self.system, self.scale = system, scale
        self.lower, self.upper = system.edges

    @abstractmethod
    def solve(self, starts: Array, duration: float, samples: int, level: int, work: float) -> Array | None:
        """Return states of shape (starts, samples + 1, variables), or None if a block would take more steps than
        `work`.

        Each level is more accurate than the one before. After a blow-up a state is infinite, and after a failure NaN.
        """

    def breakdowns(self, states: Array) -> list[tuple[int, Outcome]]:
        """Return, for each solution, how many of its samples are sound, and why there are no more."""
        with np.errstate(invalid="ignore"):
            slack = _OUTSIDE * self.scale
            flaws = {
                Outcome.BLOW_UP: np.isinf(states).any(axis=2),
                Outcome.FAILED: np.isnan(states).any(axis=2),
                Outcome.LEFT_DOMAIN: ((states < self.lower - slack) | (states > self.upper + slack)).any(axis=2),
            }
        firsts = np.array([np.where(each.any(axis=1), each.argmax(axis=1), states.shape[1]) for each in flaws.values()])
        return [
            (int(own.min()), list(flaws)[own.argmin()] if own.min() < states.shape[1] else Outcome.COMPLETE)
            for own in firsts.T
        ]

    def as_trajectories(self, states: Array, duration: float, notes: list[str]) -> list[Trajectory]:
        times, found = np.linspace(0, duration, states.shape[1]), []
        for own, (count, outcome), note in zip(states, self.breakdowns(states), notes, strict=True):
            after = f"soon after t = {number(times[count - 1], 4)}."
            ending = {
                Outcome.BLOW_UP: f"It grows without bound {after}",
                Outcome.FAILED: f"It could not be followed {after} The model may be too stiff, or have no value there.",
                Outcome.LEFT_DOMAIN: f"The equations carry it out of the domain {after}",
            }.get(outcome, "")
            found.append(
                Trajectory(
                    times[:count], np.clip(own[:count], self.lower, self.upper), outcome, f"{ending} {note}".strip()
                )
            )
        return found
