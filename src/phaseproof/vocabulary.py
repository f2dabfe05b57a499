"""These enumerations fix the words that study files and result tables share."""

from enum import StrEnum

REPRODUCTION_NUMBER = "reproduction number"  # as a quantity of a batch; no definition can have this name


class ClassKind(StrEnum):
    """A kind says how a class of model is written and drawn."""

    FLOW = "flow"
    CAPUTO = "caputo"
    DELAYS = "delays"
    DIFFUSION = "diffusion"
    MAP = "map"


class Stability(StrEnum):
    STABLE = "stable"
    UNSTABLE = "unstable"
    NONHYPERBOLIC = "nonhyperbolic"


class EquilibriumKind(StrEnum):
    NODE = "node"
    FOCUS = "focus"
    SADDLE = "saddle"
    SADDLE_FOCUS = "saddle-focus"
    CENTER = "center"  # of the linearisation: purely imaginary eigenvalues
    SADDLE_NODE = "saddle-node"  # a double root
    DEGENERATE = "degenerate"  # any other zero eigenvalue
    BORDER = "border"  # on a switch, where the two sides have different Jacobians
    CONTINUUM = "continuum"  # one point that stands for a curve or surface of equilibria


class SingularityKind(StrEnum):
    UNDEFINED = "undefined"  # the equations are 0/0
    SLIDING = "sliding"  # opposing flows cancel on a discontinuous switch


class Completeness(StrEnum):
    PROVED = "proved"
    SEARCHED = "searched"
    FAILED = "failed"


class Outcome(StrEnum):
    """An outcome says how an integration or a continuation ended."""

    COMPLETE = "complete"
    BLOW_UP = "blow-up"
    LEFT_DOMAIN = "left-domain"
    STOPPED = "stopped"
    FAILED = "failed"


class LineKind(StrEnum):
    NULLCLINE = "nullcline"
    SWITCH = "switch"
    STABLE_MANIFOLD = "stable"
    UNSTABLE_MANIFOLD = "unstable"


class AttractorKind(StrEnum):
    EQUILIBRIUM = "equilibrium"
    CYCLE = "cycle"
    APERIODIC = "aperiodic"
    HETEROCLINIC = "heteroclinic"  # a loop of saddles
    UNBOUNDED = "unbounded"
    LEFT_DOMAIN = "left-domain"
    UNRESOLVED = "unresolved"


class BifurcationKind(StrEnum):
    FOLD = "fold"
    TRANSCRITICAL = "transcritical"
    PITCHFORK = "pitchfork"
    HOPF = "hopf"
    TURING = "turing"
    BORDER = "border"
    CYCLE_FOLD = "cycle_fold"
    PERIOD_DOUBLING = "period_doubling"
    TORUS = "torus"
    HOMOCLINIC = "homoclinic"
    HETEROCLINIC = "heteroclinic"
    CYCLE_BRANCH_POINT = "cycle_branch_point"
    CUSP = "cusp"
    BOGDANOV_TAKENS = "bogdanov_takens"
    GENERALIZED_HOPF = "generalized_hopf"
    ZERO_HOPF = "zero_hopf"
    DOUBLE_HOPF = "double_hopf"
    DEGENERATE = "degenerate"

    @property
    def in_words(self) -> str:
        return (
            self.replace("zero_", "zero-")
            .removesuffix("_point")
            .replace("_", " ")
            .replace("hopf", "Hopf")
            .replace("turing", "Turing")
            .replace("bogdanov takens", "Bogdanov-Takens")
        )

    def called(self, among: ClassKind | None) -> str:
        """Return the kind in the words that are usual for a class of model."""
        for_maps = {"period_doubling": "flip", "torus": "Neimark-Sacker"}
        return for_maps.get(self, self.in_words) if among == ClassKind.MAP else self.in_words

    def answers_to(self, stated: str | None) -> bool:
        """Return whether a claim of that kind is about such a point. Some are also called degenerate."""
        return self == stated or (stated == "degenerate" and self in ("zero_hopf", "double_hopf"))

    @property
    def of_cycles(self) -> bool:
        return self in ("cycle_fold", "period_doubling", "torus", "homoclinic", "heteroclinic", "cycle_branch_point")

    @property
    def of_codimension_two(self) -> bool:
        return self in ("cusp", "bogdanov_takens", "generalized_hopf", "zero_hopf", "double_hopf")


class Criticality(StrEnum):
    SUPERCRITICAL = "supercritical"
    SUBCRITICAL = "subcritical"
    FORWARD = "forward"
    BACKWARD = "backward"


class Topic(StrEnum):
    """A topic is one section of the analysis for all parameter values."""

    JACOBIAN = "jacobian"
    BOUNDARY = "boundary"
    INTERIOR = "interior"
    INVARIANCE = "invariance"
    BOUNDEDNESS = "boundedness"
    REPRODUCTION = "reproduction"
    GLOBAL_STABILITY = "global_stability"


class Role(StrEnum):
    """A role says what one line of the analysis for all parameter values states."""

    WHERE = "where"
    ENTRY = "entry"
    COORDINATE = "coordinate"
    POLYNOMIAL = "polynomial"
    ROOT = "root"
    CONTINUUM = "continuum"
    FEASIBLE_IF = "feasible_if"
    EIGENVALUE = "eigenvalue"
    COEFFICIENT = "coefficient"
    STABLE_IF = "stable_if"
    ALWAYS_STABLE = "always_stable"
    ALWAYS_UNSTABLE = "always_unstable"
    NEVER_HYPERBOLIC = "never_hyperbolic"
    NOT_SMOOTH = "not_smooth"
    EDGE_RATE = "edge_rate"
    INVARIANT = "invariant"
    TOTAL = "total"
    BOUND = "bound"
    BOUNDED = "bounded"
    NOT_PROVED = "not_proved"
    REMARK = "remark"
    EQUATION = "equation"
    CONDITION = "condition"
    RATE = "rate"
    RATE_BOUND = "rate_bound"


class CauseKind(StrEnum):
    """Each member is a way in which a wrong published value may have arisen."""

    SCENARIO = "scenario"
    OTHER_POINT = "other_point"
    VARIANT = "variant"
    PIECE = "piece"
    PARAMETER = "parameter"
    SIGN = "sign"
    TRANSPOSITION = "transposition"
    DECIMAL_POINT = "decimal_point"


class Consequence(StrEnum):
    """A consequence says what a discrepancy affects. The gravest comes first."""

    CONCLUSION = "conclusion"
    FORMULA = "formula"
    DIGITS = "digits"


class Grounds(StrEnum):
    """The grounds say what a verdict rests on."""

    PROOF = "proof"
    COUNTEREXAMPLE = "counterexample"
    EVIDENCE = "evidence"


class Verdict(StrEnum):
    """Verdicts are listed in order of severity, so that a vector can take that of its worst component."""

    REPRODUCED = "reproduced"
    CLOSE = "close"
    UNDECIDED = "undecided"
    CONTRADICTED = "contradicted"

    @property
    def severity(self) -> int:
        return list(Verdict).index(self)


class Unsolvable(ArithmeticError):
    """A computation gave up. Its text says why, and goes into the tables and the report."""


class Unavailable(Unsolvable):
    """An analysis does not apply to a class of model. That is no failure, so its tables are just empty."""
