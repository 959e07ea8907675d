"""Large deflections, yielding and collapse."""

from collections.abc import Iterator

from validation.mechanism import Table


def tables() -> Iterator[Table]:
    # The tests import single modules of this package, and need not load all the others.
    from validation.collapse import (
        box_girder,
        campaign,
        ice,
        ice_panels,
        large_deflections,
        panels,
        plates,
    )

    for module in (large_deflections, plates, panels, box_girder, campaign, ice, ice_panels):
        yield module.table()
