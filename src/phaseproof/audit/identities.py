"""Formulas that must hold for all parameter values. They are proved, or refuted by an example, or left open."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import sympy
from sympy import Expr

from phaseproof.algebra.elimination import Cell, reduced
from phaseproof.algebra.polynomials import Polynomial, degree
from phaseproof.algebra.resultants import resultant
from phaseproof.audit.situations import Situation
from phaseproof.audit.witnesses import Witness
from phaseproof.study.general_claims import GeneralClaim
from phaseproof.theory.general import General, is_defined, real_where
from phaseproof.theory.linear import characteristic, hurwitz_minor
from phaseproof.wording import eigenvalues, number


class Proof(IntEnum):
    NONE = 0
    PARTIAL = 1  # for some of the solutions, which may not be feasible; or for a pair that may be real
    WHOLE = 2


@dataclass(frozen=True)
class Identity:
    general: General
    claim: GeneralClaim
    quantity: str

    @property
    def threshold(self) -> bool:
        return self.quantity == "formula" and bool(self.claim.threshold)

    def axis(self, name: str | None) -> int:
        return self.general.model.variables.index(name or "")

    def sides(self, case: Situation) -> list[tuple[Expr, Expr, str]]:
        """What is stated, what it should equal, and a name for that."""
        claim, stated, names, zero = self.claim, case.stated, self.general.model.variables, sympy.S.Zero
        if self.quantity == "equilibrium":
            return [(rate, zero, f"d{name}/dt") for name, rate in zip(names, case.rates, strict=True)]
        if self.quantity == "polynomial":
            return [(stated[0], zero, "the polynomial")]
        if self.quantity == "characteristic":
            return [
                (a, stated[0] * b, "the coefficient") for a, b in zip(stated, characteristic(case.matrix), strict=True)
            ]
        if self.quantity == "eigenvalues":
            return [(each, zero, "") for each in _remainders(characteristic(case.matrix), stated)]
        if claim.jacobian:
            return [(stated[0], case.matrix[self.axis(claim.jacobian[0])][self.axis(claim.jacobian[1])], "the entry")]
        if claim.nullcline:
            return [(case.rates[self.axis(claim.nullcline)], zero, f"d{claim.nullcline}/dt")]
        if claim.threshold:
            coefficients = characteristic(case.matrix)
            return [(coefficients[-1] * hurwitz_minor(coefficients, len(names) - 1), zero, "")]
        return [(stated[0], case.point[self.axis(claim.coordinate)], str(claim.coordinate))]

    def proof(self, cases: Sequence[Situation]) -> Proof:
        return min((self._proof(case) for case in cases), default=Proof.NONE)

    def _proof(self, case: Situation) -> Proof:
        algebra, gaps = self.general.algebra, [left - right for left, right, _ in self.sides(case)]
        empty = self.quantity in ("polynomial", "characteristic") and algebra.is_zero(case.stated[0])
        if empty or not is_defined(*gaps):
            return Proof.NONE
        if not self.threshold:
            return self._vanishing(case, gaps)
        real = self._vanishing(case, characteristic(case.matrix)[-1:])
        return real or min(self._vanishing(case, gaps), Proof.PARTIAL)

    def _vanishing(self, case: Situation, gaps: Sequence[Expr]) -> Proof:
        algebra = self.general.algebra
        if all(map(algebra.is_zero, gaps)):
            return Proof.WHOLE
        if not self.claim.interior:
            return Proof.NONE
        quotients = [algebra.quotient(gap) for gap in gaps]
        holds = [
            all(self._vanishes(q.numerator, cell) and not self._vanishes(q.denominator, cell) for q in quotients)
            for cell in self.general.resting_cells(case.rates, range(self.general.size), strict=True)
        ]
        whole = all(holds) and all(base.has(*self.general.states) for base, _ in real_where(*gaps))
        return Proof.NONE if not any(holds) else Proof.WHOLE if whole else Proof.PARTIAL

    def _vanishes(self, polynomial: Polynomial, cell: Cell) -> bool:
        """With a square root in it, a formula means one of the cell's sheets, and else all of them."""
        algebra = self.general.algebra
        rest = reduced(polynomial, cell.chain)
        for link in reversed(cell.chain) if algebra.has_roots else ():
            rest = resultant(link.polynomial, rest, link.variable) if degree(rest, link.variable) > 0 else rest
        return algebra.vanishes(rest)

    def failure(self, case: Situation, witness: Witness) -> str | None:
        """What goes wrong at a witness, if anything does."""
        if self.threshold or self.quantity == "eigenvalues":
            return self._spectral_failure(case, witness)
        sides = self.sides(case)
        signs = witness.signs([left - right for left, right, _ in sides])
        for sign, (left, right, name) in zip(signs or (), sides, strict=False):
            if sign and (values := witness.evaluate([left, right])):
                digits = next((d for d in range(6, 16) if number(values[0], d) != number(values[1], d)), 16)
                stated, true = (number(value, digits) for value in values)
                return (
                    f"{name} is {stated}, not 0"
                    if right == 0 and not self.claim.jacobian
                    else f"the printed formula gives {stated}, but {name} is {true}"
                )
        return None

    def _spectral_failure(self, case: Situation, witness: Witness) -> str | None:
        values = witness.eigenvalues(case.matrix)
        if values is None:
            return None
        printed, true = witness.evaluate(case.stated), f"the eigenvalues are {eigenvalues(values, 6)}"
        if printed is None:
            return None
        if self.threshold:
            apart = min(abs(each.real) for each in values) > 1e-6 * max(map(abs, values))
            return f"{self.claim.threshold} would be {number(printed[0], 6)}, where {true}" if apart else None
        wrong = any(witness.signs([each for each, *_ in self.sides(case)]) or ())
        return f"the printed formulas give {eigenvalues(list(map(complex, printed)), 6)}, but {true}" if wrong else None


def _remainders(coefficients: Sequence[Expr], roots: Sequence[Expr]) -> Iterator[Expr]:
    """Of dividing a polynomial by λ - root, for each root in turn. So a repeated root must be a multiple one."""
    for root in roots:
        quotient = [coefficients[0]]
        for coefficient in coefficients[1:]:
            quotient.append(quotient[-1] * root + coefficient)
        *coefficients, remainder = quotient
        yield remainder
