"""The speed of the Markov model on the Australian counts."""

from measuring import timed

from simcore.importing.occurrences import example
from simcore.markov.checks import sensitivity, stability
from simcore.markov.posterior import fit

GOALS = {"4 chains of 10,000 draws, with all summaries, s": "2"}


def figures():
    occurrences = example().changed(chains=4, draws=10_000)
    # The first fit may compile.
    fit(occurrences)
    fitting = timed(fit, occurrences)
    posterior = fitting.value
    return {
        "4 chains of 10,000 draws, with all summaries, s": fitting.seconds,
        "Their largest R-hat": f"{max(posterior.r_hat):.4f}",
        "Their least effective sample size": float(min(posterior.effective_size)),
        "The stability check, s": timed(stability, posterior).seconds,
        "The sensitivity to starting rates, s": timed(sensitivity, posterior).seconds,
    }
