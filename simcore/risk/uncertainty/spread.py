"""How far the experts' coefficients may lie from their means: a multivariate Student t for each model and incident."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.experts.normal_gamma import Belief
from simcore.risk.coefficients import FERRY_TERM_LIKE, OwnCoefficients


@dataclass(frozen=True, eq=False)
class Spread:
    """A multivariate Student t about the means of one set of coefficients."""

    root: Floats
    """A root of the scale matrix, with a row for each term and a column for each independent normal."""
    freedom: float

    def deviations(self, generators: tuple[np.random.Generator, np.random.Generator], draws: int) -> Floats:
        """Draw the coefficients' deviations from their means, by term and draw."""
        normals = generators[0].standard_normal((draws, self.root.shape[1]))
        stretch = np.sqrt(self.freedom / generators[1].chisquare(self.freedom, draws))
        return np.asarray(np.einsum("tn,dn->td", self.root, normals) * stretch)


def root_of(belief: Belief) -> Floats:
    """Give the Cholesky root of the scale matrix, (nu / alpha) times the inverse of delta (Pairs 18, corrected)."""
    return np.linalg.cholesky(belief.nu / belief.alpha * np.linalg.inv(belief.delta))


def own_spread(own: OwnCoefficients, terms: tuple[str, ...]) -> Spread:
    """Give the spread of a study's own coefficients. A term that the experts were not asked about stays at 0."""
    root = np.zeros((len(terms), len(own.spread)))
    for term, row in zip(own.beta, own.spread, strict=True):
        root[terms.index(term), : len(row)] = row
    return Spread(root, own.freedom)


def borrowed_spread(lender: Belief, lenders_terms: tuple[str, ...], terms: tuple[str, ...]) -> Spread:
    """Lend the spread of one set of coefficients to another.

    Like terms keep the lender's covariances. Any other term is independent, and as wide as the lender's median one.
    """
    lent = root_of(lender)
    sizes, is_product = np.linalg.norm(lent, axis=1), np.array(["*" in term for term in lenders_terms])
    root = np.zeros((len(terms), len(lent) + len(terms)))
    for index, term in enumerate(terms):
        like, share = FERRY_TERM_LIKE.get(term, (term, 1.0))
        if like not in lenders_terms:
            root[index, len(lent) + index] = np.median(sizes[is_product == ("*" in term)])
        elif share == 1:
            root[index, : len(lent)] = lent[lenders_terms.index(like)]
        else:
            root[index, len(lent) + index] = share * sizes[lenders_terms.index(like)]
    return Spread(root, lender.alpha)
