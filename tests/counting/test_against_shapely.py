import collections
import math

import numpy as np
import pytest
import shapely
import slow
from builders import counter_of, ship, traffic_of, turned, waterway

from simcore.traffic.vessels import displacement_t


def random_ships(generator, land):
    ships = []
    while len(ships) < 26:
        steps = np.column_stack([generator.uniform(4, 12, 3), generator.normal(0, 1.5, (3, 2))])
        points = np.cumsum(np.vstack([[generator.uniform(-8, 4), *generator.uniform(-7, 7, 2)], steps]), axis=0)
        points[:, 1:] = points[:, 1:].astype(np.float32)
        if not shapely.LineString(points[:, 1:]).intersects(land):
            ships.append(ship(points, "oil_tanker" if len(ships) < 8 else "ferry", laden=len(ships) % 2))
    return ships


@pytest.mark.parametrize("shore", ["cells", "coastline"])
@pytest.mark.parametrize("seed", range(4))
def test_every_count_agrees_with_the_slow_rules(seed, shore):
    generator = np.random.default_rng(seed)
    islands = slow.random_islands(generator)
    land = shapely.union_all(islands)
    cells, ships = slow.shore_cells(land), random_ships(generator, land)
    wind, current = generator.uniform(0, (30, 360)), generator.uniform(0, (2, 360))
    traffic = traffic_of(*ships)
    scenarios, exposure = counter_of(waterway(islands, shore, wind, current), traffic).run(20, threads=1)

    moments, encounters, minutes_in_cell = [], set(), collections.Counter()
    for minute in range(20):
        states = [slow.state(points, minute) for points, _ in ships]
        for index, own in enumerate(states):
            if own is None:
                continue
            minutes_in_cell[ships[index][1]["type"], *(np.floor(own[0] / 0.5) * 0.5 + 0.25)] += 1
            if index >= 8:
                continue
            facing = cells if shore == "cells" and not cells.intersects(shapely.Point(own[0])) else land
            leeway = 0.03 if index % 2 else 0.05
            steady = np.array(turned(0, current[0], current[1])) - turned(0, leeway * wind[0], wind[1])
            half_life_h = 17 / 60 * (displacement_t(traffic.transits)[index] / 150_000) ** (1 / 3)
            times = slow.straight_h(*own[:2], facing), slow.drift_h(*own[:2], steady, half_life_h, facing)
            moments.append((minute, index, *times))
            encounters |= {
                (minute, index, n)
                for n, other in enumerate(states)
                if n != index and other and slow.meets(own, other, land)
            }

    found = scenarios.moments
    minute, transit, straight_h, drift_h = np.array(moments).T
    assert found["minute"].tolist() == minute.tolist()
    assert found["transit"].tolist() == transit.tolist()
    assert 3600 * found["straight_h"] == pytest.approx(3600 * straight_h, abs=0.1, nan_ok=True)
    soon = drift_h < 0.25
    assert 3600 * found["drift_h"][soon] == pytest.approx(3600 * drift_h[soon], abs=3)
    assert found["drift_h"] == pytest.approx(drift_h, rel=0.01, abs=0.001, nan_ok=True)
    met = found[scenarios.encounters["moment"]]
    assert set(zip(met["minute"], met["transit"], scenarios.encounters["other"], strict=True)) == encounters
    centres = waterway().geography.grid.centres(exposure.cell)
    assert dict(zip(zip(exposure.type, *centres, strict=True), exposure.minutes, strict=True)) == minutes_in_cell
    assert len(encounters) > 10
    assert sum(not math.isnan(hours) for hours in drift_h) > 5
