"""The counting rules again, slowly and obviously, with shapely. It shares no code with the kernels."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Point


def random_islands(generator):
    blobs = []
    for x, y in generator.uniform(-12, 12, (14, 2)):
        angles = np.sort(generator.uniform(0, 2 * np.pi, 9))
        radii = generator.uniform(0.3, 1, 9) * generator.choice([0.03, 0.5, 2.5])
        blobs.append(
            shapely.Polygon(np.column_stack([x + radii * np.cos(angles), y + radii * np.sin(angles)])).buffer(0)
        )
    return list(shapely.get_parts(shapely.union_all(blobs)))


def shore_cells(land, cell=0.5):
    corners = np.arange(-20, 20, cell)
    boxes = [shapely.box(x, y, x + cell, y + cell) for x in corners for y in corners]
    return shapely.union_all([box for box in boxes if box.intersects(land)])


def state(points, minute):
    """Position, velocity in knots and the end of the leg; None if the vessel is absent."""
    for (t0, *a), (t1, *b) in pairwise(points):
        if t0 <= minute < t1:
            velocity = (np.array(b) - a) / (t1 - t0)
            return a + velocity * (minute - t0), 60 * velocity, b
    return None


def distance_to_shore(path, shore):
    hit = path.intersection(shore)
    return math.nan if hit.is_empty else min(path.project(Point(xy)) for xy in shapely.get_coordinates(hit))


def straight_h(position, velocity, shore):
    return distance_to_shore(LineString([position, position + 5 * velocity]), shore) / np.hypot(*velocity)


def drift_h(position, velocity, steady_kn, half_life_h, shore):
    """Along the closed-form path in a steady wind and current."""
    hours = 5 * np.linspace(0, 1, 400) ** 2
    carried = half_life_h / math.log(2) * (1 - 0.5 ** (hours / half_life_h))
    points = position + np.outer(hours, steady_kn) + np.outer(carried, velocity - steady_kn)
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    return np.interp(distance_to_shore(LineString(points), shore), along, hours)


def meets(own, other, land):
    (position, velocity, _), (other_position, other_velocity, _) = own, other
    speed = np.hypot(*velocity)
    if LineString([position, other_position]).intersects(land):
        return False
    if math.dist(position, other_position) <= speed * 5 / 60:
        return True
    own_track = LineString([position - 100 * velocity, position + 100 * velocity])
    crossing = own_track.intersection(LineString([other_position, other_position + other_velocity * 20 / 60]))
    if crossing.is_empty:
        return False
    hours = math.dist(other_position, crossing.coords[0]) / np.hypot(*other_velocity)
    return math.dist(position + velocity * hours, crossing.coords[0]) <= 1.5
