"""Tables of a model's tanks and loading conditions, as they were found."""

from collections.abc import Iterator, Mapping

from hullfem.errors import InputError, located
from hullfem.model.model import Model
from hullfem.studies.pipeline.jobs import variant_words
from hullfem.tables import Cell, Table

_LIMITS = ["x_from_m", "x_to_m", "y_from_m", "y_to_m", "z_from_m", "z_to_m"]
_TONNE = 1e3


def _tank_rows(model: Model) -> Iterator[list[Cell]]:
    from hullfem.meshing.spaces import spaces_of  # this loads the mesher

    for tank in model.tanks:
        try:
            spaces = spaces_of(model).of(tank)
        except InputError:
            if not tank.is_by_section:
                raise
            continue  # the notes say why, and it stops only the cases that need its liquid
        for space in spaces:
            yield [tank.name, space.volume, *space.box.ravel().tolist()]


def _condition_rows(model: Model) -> Iterator[list[Cell]]:
    from hullfem.loads.conditions import loading_of

    for condition in model.conditions:
        with located(f'condition "{condition.name}"'):
            carried = loading_of(model, condition)
        for each in carried.contents:
            filled = 100 * each.mass / each.density / each.space.volume
            yield [condition.name, each.name, each.mass / _TONNE, round(filled, 1), each.surface]
        for cargo in carried.cargoes:
            yield [condition.name, cargo.entry.name, cargo.entry.mass_t, None, None]


def capacity_tables(models: Mapping[str, Model]) -> list[Table]:
    """Return a table of each tank's volume and limits, and one of what each condition carries.

    Args:
        models: The model of each variant, by its name.
    """
    tanks: list[list[Cell]] = []
    conditions: list[list[Cell]] = []
    for variant, model in models.items():
        with located(variant_words(variant)):
            tanks += [[variant, *row] for row in _tank_rows(model)]
            conditions += [[variant, *row] for row in _condition_rows(model)]
    carried = ["condition", "carries", "mass_t", "filled_pct", "surface_m"]
    return [
        Table("Tanks", ["variant", "tank", "volume_m3", *_LIMITS], tanks),
        Table("Loading conditions", ["variant", *carried], conditions),
    ]
