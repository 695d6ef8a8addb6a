"""Experts whose errors go together (Truth eqs. 4-11)."""

from dataclasses import dataclass

import numpy as np

from simcore.arrays import Array
from simcore.experts.normal_gamma import Belief

_PRIOR_VARIANCE = 100.0
# The prior's m = experts + 2 leaves 3 degrees of freedom to any one variance.
_PRIOR_FREEDOM = 3


@dataclass(frozen=True, eq=False)
class Correlated:
    belief: Belief
    correlation: Array
    weights: Array
    """Of each expert in the mean. They sum to 1, and one who repeats the others' errors can be negative."""
    questions: int


def correlated_update(contrasts: Array, log_ratios: Array) -> Correlated:
    """From answers by question and expert, with the prior G = I, m = experts + 2, A = 100 I and mean 0.

    The covariance is integrated out of (10) in closed form. The degrees of freedom are those left after fitting the
    terms and the weights, not the m + N of (9), which counts them as if nothing had been fitted.
    """
    (questions, terms), experts = contrasts.shape, log_ratios.shape[1]
    residuals = log_ratios - contrasts @ np.linalg.lstsq(contrasts, log_ratios)[0]
    scatter = np.eye(experts) + residuals.T @ residuals
    inverse = np.linalg.inv(scatter)
    total = inverse.sum()
    weights = inverse.sum(axis=1) / total
    spread = np.linalg.inv(np.eye(terms) / _PRIOR_VARIANCE + contrasts.T @ contrasts)
    own = spread @ contrasts.T @ log_ratios
    doubt_about_weights = own @ (inverse - total * np.outer(weights, weights)) @ own.T
    freedom = _PRIOR_FREEDOM + max(questions - terms - (experts - 1), 0)
    belief = Belief(own @ weights, np.linalg.inv(spread + doubt_about_weights), freedom, float(1 / total))
    deviations = np.sqrt(np.diag(scatter))
    return Correlated(belief, scatter / np.outer(deviations, deviations), weights, questions)
