"""The speed of the Markov model on the Australian counts: `python benchmarks/markov.py`."""

import time

from simcore.markov.checks import sensitivity, stability
from simcore.markov.posterior import fit
from simcore.study.occurrences import example

TARGET_SECONDS = 2.0


def timed(label, work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    print(f"{label:<60} {time.perf_counter() - wall:6.2f} s, {time.process_time() - cpu:6.2f} s of CPU")
    return result


def main():
    occurrences = example().changed(chains=4, draws=10_000)
    timed("The first fit, perhaps compiling", lambda: fit(occurrences))
    label = f"4 chains of 10,000 draws, with all summaries (target {TARGET_SECONDS:g} s)"
    posterior = timed(label, lambda: fit(occurrences))
    timed("The stability check", lambda: stability(posterior))
    timed("The sensitivity to starting rates", lambda: sensitivity(posterior))
    print(f"Largest R-hat {max(posterior.r_hat):.4f}; least effective sample size {min(posterior.effective_size):,.0f}")


if __name__ == "__main__":
    main()
