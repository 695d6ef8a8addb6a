"""The worked example of the manual's Method page, through the product."""

from pathlib import Path

import numpy as np
import shapely
from builders import counter_of, heading, traffic_of, waterway

from simcore.risk.accidents import PUBLISHED_CONSTANTS
from simcore.risk.coefficients import coefficients_with
from simcore.risk.impact import OutflowSettings
from simcore.risk.incidents import IncidentSettings, incident_rates
from simcore.risk.likelihood import Likelihood
from simcore.risk.measures import DoubleHull, Escorts, Tethering
from simcore.risk.outflow import Outflow
from simcore.risk.scales import Scales
from simcore.waterway.zones import Zone

PAGE = (Path(__file__).parents[1] / "docs" / "method.md").read_text(encoding="utf-8")


def short(value):
    digits, _, power = f"{value:.2e}".partition("e")
    return f"{digits}e{int(power)}"


def test_its_figures_are_the_products():
    water = waterway(
        [shapely.box(-9, 2, 9, 9)], wind=(10, 90), zones=[Zone("Rosario", 0.2755, shapely.box(-9, -9, 9, 9))]
    )
    traffic, is_focus = traffic_of(heading(0, 0, 0, 12)), np.array([True])
    scenarios = counter_of(water, traffic).count(0, 1)[0]
    likelihood = Likelihood(scenarios, traffic, is_focus, water.geography, Scales(), coefficients_with(()))
    measures = (Escorts(name="e"), Tethering(name="t"), DoubleHull(name="d"))
    rates, constants = incident_rates(IncidentSettings(), np.zeros(2)).per_minute, PUBLISHED_CONSTANTS["groundings"]
    figures, total = [], 0
    for term in list(likelihood.terms("powered_grounding", likelihood.precautions(measures), rates))[:2]:
        chance = term.probability(constants.p0(term.incident), constants.t_q_h)[0]
        total += term.rate[0] * chance
        figures += [short(term.rate[0]), f"{term.score[0]:.2f}", f"{chance:.4f}", short(term.rate[0] * chance)]
    outflow = Outflow(scenarios, traffic, is_focus, OutflowSettings())
    spill = outflow.own_spill("powered_grounding", 0, measures)
    mean = outflow.per_accident(measures)["powered_grounding"].sum()
    bare = likelihood.per_minute("powered_grounding", likelihood.precautions(()), rates, lambda _: constants)[0]
    figures += [
        short(total),
        f"{spill.chance_over(0):.0%}",
        f"{round(mean, -1):,.0f} m³",
        f"{total * mean:.3f} m³",
        short(bare),
    ]
    assert [figure for figure in figures if figure not in PAGE] == []
