"""The name by which the workers of a cluster still know `SituationSums`."""

from simcore.risk.uncertainty.situation_sums import SituationSums

Tally = SituationSums
