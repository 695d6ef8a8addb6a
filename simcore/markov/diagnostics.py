"""Whether chains agree, and what their draws are worth (Vehtari et al. 2021). Arrays are by chain and draw."""

import numpy as np
from scipy.special import ndtri

from simcore.arrays import Array


def _halved(chains: Array) -> Array:
    """So that a chain that drifts disagrees with itself."""
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


def _normal_scores(chains: Array) -> Array:
    _, place, ties = np.unique(chains, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[place].reshape(chains.shape)
    scores: Array = ndtri((ranks - 3 / 8) / (chains.size + 1 / 4))
    return scores


def _variances(chains: Array) -> tuple[float, float]:
    """Within a chain, and over all of them."""
    within = float(chains.var(axis=1, ddof=1).mean())
    return within, within * (1 - 1 / chains.shape[1]) + float(chains.mean(axis=1).var(ddof=1))


def r_hat(chains: Array) -> float:
    """Split and rank-normalised: the worse of that for the centre and that for the spread."""
    both = (_variances(_normal_scores(_halved(each))) for each in (chains, np.abs(chains - np.median(chains))))
    return max((overall / within) ** 0.5 if within else np.inf for within, overall in both)


def effective_size(chains: Array) -> float:
    """The bulk effective sample size, with Geyer's initial monotone sequence."""
    scores = _normal_scores(_halved(chains))
    length, (within, overall) = scores.shape[1], _variances(scores)
    if not within:
        return 1.0
    power = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariance = np.fft.irfft(power)[:, :length].mean(axis=0) / length
    correlation = np.append(1, 1 - (within - covariance[1:]) / overall)
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(scores.size / max(time, 1 / np.log10(scores.size)))
