"""The [[plate]] entries that hold the hull at one x, as a bulkhead or a bracket does."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.geometry.curves import mirror_image
from hullfem.model.members import Bracket, Bulkhead
from hullfem.model.model import Model
from hullfem.model.plates import Plate
from hullfem.model.schema import TOLERANCE


class CrossPlate(NamedTuple):
    """A plate as a support.

    Attributes:
        acts_as: The class of the transverse entry that holds the hull in the same way.
        area: What it touches in the cross-section.
    """

    acts_as: type[Bulkhead]
    area: shapely.Geometry


def _outline(model: Model, plate: Plate) -> shapely.Geometry:
    outline = shapely.make_valid(shapely.Polygon(np.array(plate.corners_m)[:, 1:]))
    if model.hull.symmetric or plate.mirror:
        return outline | shapely.transform(outline, mirror_image)
    return outline


def cross_plates(model: Model) -> dict[float, list[CrossPlate]]:
    """Return, by x rounded to the millimetre, the plates that lie in a cross-section.

    One that cuts off the hull counts as standing at that end, which makes the last spans and
    fields a little longer than they are. One that `contains_m` cuts down is not counted.
    """
    found = defaultdict(list)
    aft, forward = model.extent
    for plate in model.plates:
        places = np.array(plate.corners_m)[:, 0]
        if plate.ends_hull:
            is_aft = places.mean() < (aft + forward) / 2
            area = _outline(model, plate)
            found[round(aft if is_aft else forward, 3)].append(CrossPlate(Bulkhead, area))
        elif np.ptp(places) < TOLERANCE and not plate.contains_m:
            support = CrossPlate(
                Bracket if plate.role == "web" else Bulkhead, _outline(model, plate)
            )
            for _, x in plate.places(model.extent):
                found[round(float(x + places[0]), 3)].append(support)
    return dict(found)
