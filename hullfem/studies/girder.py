"""The hull as a beam: its section, and how it floats."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hullfem.afloat.floating import Floating, mass_points
from hullfem.arrays import Array
from hullfem.errors import HullfemWarning, InputError, located
from hullfem.formats.member_table import read_members
from hullfem.formats.spreadsheet import warn_of
from hullfem.geometry.topology.hull import Topology
from hullfem.hull_girder.plates import GirderPlates
from hullfem.hull_girder.section import girder_section
from hullfem.hull_girder.thin_walled import ThinWalled
from hullfem.hull_girder.ultimate import UltimateStrength, ultimate_strength
from hullfem.loads.conditions import loading_of, tank_notes
from hullfem.model.cases import Buoyancy
from hullfem.model.conditions import condition_named
from hullfem.model.doubts import warn_of_doubts
from hullfem.model.model import Model
from hullfem.model.schema import within
from hullfem.studies.pipeline.jobs import Source, variants_of
from hullfem.studies.pipeline.preparing import whole_hull
from hullfem.tables import Cell, Table
from hullfem.units import MPA

_VERTICAL = 1
"""Of the two shear forces that the walls have flows for."""
_MEAN = 1
"""Of a wall's three flows: at its start, on average, and at its end."""
_SHOWN_FORCE = 1e6
_CURVE_INTERVALS = 20
_SAME_DRAUGHT = 0.02
"""The share by which a condition's draught may differ from that found, without a warning."""
_HYDROSTATICS = {
    "volume": ("volume", "m³"),
    "centre_of_buoyancy_x": ("centre of buoyancy, x", "m"),
    "centre_of_buoyancy_z": ("centre of buoyancy, z", "m"),
    "waterplane_area": ("waterplane area", "m²"),
    "centre_of_flotation_x": ("centre of flotation, x", "m"),
    "metacentric_height": ("metacentric height, without free surfaces", "m"),
}


@dataclass(frozen=True, eq=False, repr=False)
class HullSection:
    """The cross-section of the hull girder, in the material of its first strake.

    A table of members has no walls, and so gives only what vertical bending needs.

    Attributes:
        title: The name of the model and the place of the cut, or that of the table.
        area: The cross-sectional area, in m².
        neutral_axis: The z of the horizontal neutral axis, in m.
        inertia: The second moment about that axis, in m⁴.
        heights: The z of the lowest and of the highest plating, in m.
        walls: The section as thin walls and concentrated areas, if it is from a model.
        names: The name of the member that each wall belongs to.
        moduli: The modulus of each wall, over that of the first strake.
        understood: How a table of members was read, in short phrases.
        model: The model that was cut, if it is from one.
        x: Where it was cut, in m.
        plates: The names of the flat plates that are a part of it.
    """

    title: str
    area: float
    neutral_axis: float
    inertia: float
    heights: tuple[float, float]
    walls: ThinWalled | None = None
    names: tuple[str, ...] = ()
    moduli: Array | None = None
    understood: tuple[str, ...] = ()
    model: Model | None = None
    x: float = 0.0
    plates: tuple[str, ...] = ()

    @property
    def modulus_bottom(self) -> float:
        """The section modulus at the lowest plating, in m³."""
        return self.inertia / (self.neutral_axis - self.heights[0] or np.nan)

    @property
    def modulus_deck(self) -> float:
        """The section modulus at the highest plating, in m³."""
        return self.inertia / (self.heights[1] - self.neutral_axis or np.nan)

    def _walls(self) -> ThinWalled:
        if self.walls is None:
            raise InputError(
                "a table of members says nothing of how they join. Use a model file for shear and torsion."
            )
        return self.walls

    @property
    def shear_centre(self) -> Array:
        """The y and z of the shear centre, in m."""
        return self._walls().shear_centre

    @property
    def torsion_constant(self) -> float:
        """St Venant's torsion constant, in m⁴."""
        return self._walls().torsion_constant

    def shear_stresses(self, force: float) -> Array:
        """The shear stress in Pa under a vertical shear `force` in N.

        The array is (walls, 3): at the start of each wall, on average, and at its end.
        """
        walls = self._walls()
        per_flow = np.asarray(self.moduli) / walls.thickness
        return force * walls.shear_flows[:, :, _VERTICAL] * per_flow[:, None]

    def shear_stress(self, force: float, point: tuple[float, float]) -> float:
        """The size of the mean shear stress in one wall, in Pa.

        Args:
            force: The vertical shear force, in N.
            point: A y and z, in m. The wall whose middle is nearest is taken.
        """
        walls = self._walls()
        middles = walls.points[walls.walls].mean(axis=1)
        nearest = np.linalg.norm(middles - point, axis=1).argmin()
        return float(abs(self.shear_stresses(force)[nearest, _MEAN]))

    @cached_property
    def ultimate(self) -> UltimateStrength:
        """The moment against the curvature, and the ultimate moments, between the frames here.

        It is for a model of a metal hull. Anything else raises an InputError.
        """
        if self.model is None:
            raise InputError(
                "a table of members says nothing of how they buckle. Use a model file for the "
                "ultimate moment."
            )
        with located(self.model.source):
            strength = ultimate_strength(self.model, self.x)
        if not self.plates:
            return strength
        note = f"It is that of the section without the plates {_quoted(self.plates)}."
        return replace(strength, notes=(*strength.notes, note))

    def _property_table(self) -> Table:
        rows: list[list[Cell]] = [
            ["area", self.area, "m²"],
            ["neutral axis, z", self.neutral_axis, "m"],
            ["inertia, vertical bending", self.inertia, "m⁴"],
            ["section modulus at the deck", self.modulus_deck, "m³"],
            ["section modulus at the bottom", self.modulus_bottom, "m³"],
        ]
        if self.walls is not None:
            sideways = self.walls.inertia[0, 0]
            to_side = np.abs(self.walls.points[:, 0] - self.walls.centroid[0]).max()
            y, z = self.shear_centre.round(9)
            rows += [
                ["inertia, horizontal bending", sideways, "m⁴"],
                ["section modulus at the side", sideways / to_side, "m³"],
                ["shear centre, y", y, "m"],
                ["shear centre, z", z, "m"],
                ["torsion constant", self.torsion_constant, "m⁴"],
            ]
        return Table(self.title, ["quantity", "value", "unit"], rows)

    def _shear_table(self) -> Table:
        walls = self._walls()
        stresses = np.abs(self.shear_stresses(_SHOWN_FORCE))
        flows = walls.shear_flows[:, :, _VERTICAL]
        rises = np.diff(walls.points[walls.walls, 1])[:, 0]
        shares = flows[:, _MEAN] * rises
        rows: list[list[Cell]] = []
        for name in dict.fromkeys(self.names):
            own = np.array(self.names) == name
            greatest_flow = _SHOWN_FORCE / 1e3 * np.abs(flows[own]).max()
            rows.append(
                [name, round(100 * shares[own].sum(), 1), greatest_flow, stresses[own].max() / MPA]
            )
        return Table(
            f"Under {_SHOWN_FORCE / 1e3:g} kN of vertical shear",
            ["member", "share_pct", "flow", "stress"],
            rows,
            ["Member", "Share (%)", "Greatest flow (kN/m)", "Greatest stress (MPa)"],
        )

    def tables(self) -> list[Table]:
        """The properties; then the shear in each member, or how a table of members was read."""
        tables = [self._property_table()]
        if self.walls is not None:
            tables.append(self._shear_table())
        if self.understood:
            rows = [[words] for words in self.understood]
            tables.append(Table("How the table was read", ["understood"], rows))
        return tables

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.tables()))


def _one_variant(source: Source, variant: str | None, changes: Mapping[str, Any] | None) -> Model:
    model = next(iter(variants_of(source, variant, changes).values()))
    warn_of_doubts([model])
    return model


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _warn_unused(words: str) -> None:
    warnings.warn(words, HullfemWarning, stacklevel=3)


def _from_table(path: Path, is_half: bool) -> HullSection:
    members, reading = read_members(path)
    warn_of(reading)
    area, z, own_inertia, height = np.array(members).T
    axis = area @ z / area.sum()
    sides = 2 if is_half else 1
    return HullSection(
        title=path.name,
        area=sides * area.sum(),
        neutral_axis=axis,
        inertia=sides * (own_inertia.sum() + area @ (z - axis) ** 2),
        heights=((z - height / 2).min(), (z + height / 2).max()),
        understood=reading.understood,
    )


def section(
    source: Source,
    *,
    x: float | None = None,
    variant: str | None = None,
    changes: Mapping[str, Any] | None = None,
    half: bool = False,
) -> HullSection:
    """The section properties of the hull girder, and its shear flow.

    Args:
        source: A model, the path of its file, or that of a CSV table of members.
        x: Where to cut a model, in m. By default, at mid-length.
        variant: The name of the variant. By default, the first.
        changes: Dotted keys to set first, with their values, as a variant sets them.
        half: Whether a table of members lists one side of the ship only.
    """
    if not isinstance(source, Model) and Path(source).suffix.lower() in (".csv", ".tsv", ".txt"):
        if x is not None or variant or changes:
            _warn_unused(
                "a place, a variant and changes are for a model, and do nothing to a table."
            )
        return _from_table(Path(source), half)
    if half:
        _warn_unused('"half" is for a table of members. A model has "symmetric" under [hull].')
    model = _one_variant(source, variant, changes)
    x = sum(model.extent) / 2 if x is None else x
    with located(model.source):
        if not within(x, model.extent):
            raise InputError(
                f"x = {x:g} m is outside the model, which runs from {model.extent[0]:g} to {model.extent[1]:g} m."
            )
        topology = Topology(model)
        cut = topology.framing.sections.at(x)
        plates = GirderPlates.at(topology.flats, x)
        walls, names, moduli = girder_section(model, cut, x, plates)
        walls.shear_flows  # noqa: B018 - a section in pieces is reported here, with its file
    if plates.left_out:
        _warn_unused(
            f"the section leaves out the plates {_quoted(plates.left_out)}, which are short, "
            "askew or corrugated across the ship's length."
        )
    plating = [plate.points for plate in cut.plates]
    for flat in plates.counted:
        if flat.entry.role != "web":
            plating += flat.lines_at(plates.x)
    heights = np.concatenate(plating)[:, 1]
    return HullSection(
        title=f"{model.name} at x = {x:g} m",
        area=walls.area,
        neutral_axis=walls.centroid[1],
        inertia=walls.inertia[1, 1],
        heights=(heights.min(), heights.max()),
        walls=walls,
        names=tuple(names),
        moduli=moduli,
        model=model,
        x=x,
        plates=tuple(plates.names),
    )


def floating(
    source: Source,
    *,
    wave_height: float = 0.0,
    wave_length: float | None = None,
    crest: float | None = None,
    variant: str | None = None,
    changes: Mapping[str, Any] | None = None,
    condition: str | None = None,
) -> Floating:
    """Float a model with all its masses, for its hydrostatics, shear force and bending moment.

    Args:
        source: A model, or the path of its file.
        wave_height: From trough to crest, in m. A negative one puts a trough at `crest`.
        wave_length: In m. By default, the length of the hull.
        crest: The x of a crest, in m. By default, at mid-length.
        variant: The name of the variant. By default, the first.
        changes: Dotted keys to set first, with their values, as a variant sets them.
        condition: The name of a loading condition. By default, each tank is filled to its own
            `surface_m`.
    """
    model = _one_variant(source, variant, changes)
    water = Buoyancy(wave_height_m=wave_height, wave_length_m=wave_length, crest_m=crest)
    with located(model.source):
        chosen = None if condition is None else condition_named(model.conditions, condition)
        if chosen is None and model.conditions:
            names = ", ".join(f'"{each.name}"' for each in model.conditions)
            _warn_unused(f"no condition is named, so none is aboard. The model has {names}.")
        carried = loading_of(model, chosen)
        for note in tank_notes(model):
            _warn_unused(note)
        structure, copies = whole_hull(model)
        points, masses = mass_points(model, structure.mesh, copies == 2, carried)
        position = Floating.find(model, points, masses, water)
    if chosen and chosen.draught_m:
        stated = float(np.mean(chosen.draught_m))
        if abs(position.draught - stated) > _SAME_DRAUGHT * abs(stated):
            _warn_unused(
                f'condition "{chosen.name}" has a mean "draught_m" of {stated:g} m, but the '
                f"modelled length floats by itself at {position.draught:.2f} m."
            )
    moment = sum(each.density * each.transverse_inertia for each in carried.free_surfaces)
    return replace(position, free_surface_moment=moment)


def floating_tables(position: Floating) -> list[Table]:
    """A table of the hydrostatics, and one of the curves at 21 stations."""
    x, y, z = position.centre_of_gravity
    values = position.particulars()
    aft, forward = position.draught + position.slope * (position.x[[0, -1]] - position.x.mean())
    rows: list[list[Cell]] = [
        ["displacement", position.mass / 1e3, "t"],
        ["centre of gravity, x", x, "m"],
        ["centre of gravity, y", round(y, 6), "m"],
        ["centre of gravity, z", z, "m"],
        ["draught aft", aft, "m"],
        ["draught forward", forward, "m"],
    ]
    for key, (label, unit) in _HYDROSTATICS.items():
        rows.append([label, values[key], unit])
    if position.free_surface_moment:
        corrected = values["metacentric_height"] - position.free_surface_moment / position.mass
        rows.append(["metacentric height, with free surfaces", corrected, "m"])
    rows += [
        ["greatest hogging moment", max(position.bending_moment.max(), 0) / 1e3, "kNm"],
        ["greatest sagging moment", min(position.bending_moment.min().round(), 0) / 1e3, "kNm"],
        ["greatest shear force", np.abs(position.shear_force).max() / 1e3, "kN"],
    ]
    curves = np.column_stack(
        [
            position.x,
            position.surface(position.x),
            position.shear_force / 1e3,
            position.bending_moment / 1e3,
        ]
    )
    return [
        Table("Floating position", ["quantity", "value", "unit"], rows),
        Table(
            "Along the hull; hogging is positive",
            ["x_m", "water_level_m", "shear_force_kn", "bending_moment_knm"],
            curves[:: len(curves) // _CURVE_INTERVALS].tolist(),
        ),
    ]
