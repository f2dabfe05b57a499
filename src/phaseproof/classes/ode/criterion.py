"""The criterion of a flow: every eigenvalue has a negative real part."""

from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.spectra import Characteristic
from phaseproof.study.model_class import StabilityCriterion
from phaseproof.theory.blocks import Block, FlowBlock, Site
from phaseproof.vocabulary import Stability
from phaseproof.wording import eigenvalues_are


class LeftHalfPlane(StabilityCriterion):
    """Its algebraic forms are the Routh-Hurwitz conditions. It has nothing to restate."""

    def certain_stability(self, field: LocalField) -> Stability | None:
        return Characteristic(field.jacobian).stability

    def may_be_critical(self, field: LocalField) -> bool:
        return Characteristic(field.jacobian).may_have_imaginary_pair

    def in_words(self, field: LocalField) -> str:
        return eigenvalues_are(Characteristic(field.jacobian).eigenvalues)

    def blocks(self, site: Site) -> list[Block]:
        return [FlowBlock(site, each) for each in site.general.blocks(site.matrix)]
