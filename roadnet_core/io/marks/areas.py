"""Hazard areas and barriers from a layer of shapes."""

from typing import Any

import numpy as np
import shapely

from roadnet_core.arrays import Array
from roadnet_core.geometry import AREAS, LINES, POINTS, simple_parts
from roadnet_core.hazard import Areas
from roadnet_core.io.tables.places import located, shapes_of, valid_areas
from roadnet_core.io.tables.table import Table
from roadnet_core.network import Network
from roadnet_core.text import say, say_count

MARGIN_DEGREES = 0.05


def read_areas(table: Table, network: Network) -> Areas:
    """The polygons round a network. A line that closes on itself counts as its outline."""
    parts = _parts_near(table, network)
    rings = (shapely.get_dimensions(parts) == LINES) & shapely.is_closed(parts)
    rings &= shapely.get_num_coordinates(parts) > 3
    parts[rings] = [shapely.make_valid(shapely.Polygon(ring.coords)) for ring in parts[rings]]
    parts = simple_parts(parts)[0]
    is_area = shapely.get_dimensions(parts) == AREAS
    if not is_area.any():
        raise table.log.refusal(
            say("A hazard is areas or a depth raster. Load points and lines as failed links.")
        )
    if not is_area.all():
        sentence = say_count(
            "{n} shape is not an area.", "{n} shapes are not areas.", (~is_area).sum()
        )
        table.log.add("left out", sentence)
    table.log.add("read", say_count("{n} area was read.", "{n} areas were read.", is_area.sum()))
    return Areas(parts[is_area])


def read_barriers(table: Table, network: Network) -> tuple[Any, ...]:
    """The lines and polygons round a network."""
    parts = _parts_near(table, network)
    parts = parts[shapely.get_dimensions(parts) > POINTS]
    if len(parts) == 0:
        raise table.log.refusal(say("A barrier is a line or an area, and it has only points."))
    table.log.add("read", say_count("{n} barrier was read.", "{n} barriers were read.", len(parts)))
    return tuple(parts)


def _parts_near(table: Table, network: Network) -> Array:
    parts = simple_parts(shapes_of(valid_areas(located(table, network))))[0]
    around = shapely.box(*(np.array(network.bounds) + MARGIN_DEGREES * np.array([-1, -1, 1, 1])))
    near: Array = parts[shapely.intersects(shapely.envelope(parts), around)]
    if len(near) == 0:
        raise table.log.refusal(
            say("Nothing in it lies on these roads. Check that it is for this town.")
        )
    return near
