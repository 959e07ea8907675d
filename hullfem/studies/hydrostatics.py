"""The hydrostatics of a model or of a hull's surface, at level waterlines."""

import math
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import shapely

from hullfem.afloat.immersion import HAIR, ImmersedSurface, Immersion, exact_form
from hullfem.arrays import Array
from hullfem.errors import HullfemWarning, InputError, located
from hullfem.formats.account import Account
from hullfem.formats.surfaces import FORMATS, Placing, read_surface
from hullfem.geometry.surfaces.triangles import Z, bounds
from hullfem.model.doubts import warn_of_doubts
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE
from hullfem.studies.pipeline.jobs import Source, variants_of
from hullfem.tables import Cell, Table

_SEA_WATER_T_M3 = 1.025
_COLUMNS = {
    "waterline_m": "Waterline z (m)",
    "volume_m3": "Volume (m³)",
    "displacement_t": "In sea water (t)",
    "centre_of_buoyancy_x_m": "LCB x (m)",
    "centre_of_buoyancy_y_m": "TCB y (m)",
    "centre_of_buoyancy_z_m": "VCB z (m)",
    "waterplane_area_m2": "Waterplane (m²)",
    "centre_of_flotation_x_m": "LCF x (m)",
    "transverse_metacentric_radius_m": "BMt (m)",
    "longitudinal_metacentric_radius_m": "BMl (m)",
    "wetted_area_m2": "Wetted (m²)",
}
_WORTH_TELLING = 0.01
"""The share of the girth that may lie inside the hull, or enclose nothing, without a warning."""
_MOST_STRAY = 0.5

Row = dict[str, Cell]


def _dry_row(level: float) -> Row:
    return {"waterline_m": level, "volume_m3": 0.0, "displacement_t": 0.0}


def _row(level: float, immersion: Immersion) -> Row:
    volume = immersion.volume
    row: Row = {
        "waterline_m": level,
        "volume_m3": volume,
        "displacement_t": _SEA_WATER_T_M3 * volume,
    }
    if not volume:
        return row
    for axis, value in zip("xyz", immersion.centre_of_buoyancy.tolist(), strict=True):
        row[f"centre_of_buoyancy_{axis}_m"] = round(value, 6) + 0.0
    plane = immersion.waterplane()
    row["waterplane_area_m2"] = plane.area if plane else 0.0
    if plane:
        row["centre_of_flotation_x_m"] = round(plane.centre_x, 6) + 0.0
        row["transverse_metacentric_radius_m"] = plane.transverse_inertia / volume
        row["longitudinal_metacentric_radius_m"] = plane.longitudinal_inertia / volume
    return row


def _check_levels(levels: Sequence[float], keel: float, top: float, account: Account) -> None:
    heights = f"the hull, which reaches from z = {keel:z.3f} to {top:z.3f} m"
    if max(levels) < keel - TOLERANCE:
        raise InputError(
            f"the waterline at z = {max(levels):g} m is below {heights}. Give its height in the "
            "file's own axes, after scaling."
        )
    if max(levels) > top + TOLERANCE:
        account.doubts.append(f"The waterline at z = {max(levels):g} m is above {heights}.")


def _tell_of_closing(wet: ImmersedSurface, level: float, account: Account) -> None:
    """Say what had to be added to a surface below one waterline, for it to hold water out."""
    if (seam := max(cut.seam for cut in wet.cuts)) > TOLERANCE:
        account.understood.append(
            f"Below z = {level:g} m, gaps of up to {1000 * seam:.0f} mm between patches are closed."
        )
    open_cuts = {x: cut for x, cut in zip(wet.x, wet.cuts, strict=True) if len(cut.openings)}
    if open_cuts:
        heights = np.concatenate([cut.openings[..., 1].ravel() for cut in open_cuts.values()])
        account.doubts.append(
            f"It is open below the waterline at z = {level:g} m, within x = {min(open_cuts):z.2f} to "
            f"{max(open_cuts):z.2f} m and z = {heights.min():z.2f} to {heights.max():z.2f} m. Straight "
            "lines close it there, which is right for a flat transom or deck. Mend any other hole."
        )


def _has_only_a_skin(wet: ImmersedSurface, level: float, account: Account) -> bool:
    """Say whether all of the surface is the outside of the hull, and warn if it is not."""
    girths = np.array([cut.girth for cut in wet.cuts])
    strays = np.array([cut.stray_girth for cut in wet.cuts])
    whole = wet.along(girths)
    stray = wet.along(strays) / whole
    inner = wet.along(np.maximum(girths - strays - wet.outer_girths, 0)) / whole
    if stray > _MOST_STRAY:
        raise InputError(
            f"below z = {level:g} m, {stray:.0%} of the surface encloses nothing, most of all at "
            f"x = {wet.x[strays.argmax()]:z.2f} m. Export the shell alone, with its patches joined."
        )
    if stray > _WORTH_TELLING:
        account.doubts.append(
            f"Below z = {level:g} m, {stray:.0%} of the surface encloses nothing and adds no volume, "
            f"most of all at x = {wet.x[strays.argmax()]:z.2f} m. Unless it is a fin, close it."
        )
    if inner > _WORTH_TELLING:
        account.doubts.append(
            f"Below z = {level:g} m, {inner:.0%} of the surface lies inside the rest, or doubles it. "
            "All that the outer skin encloses counts as hull, also a duct that runs along the ship."
        )
    return max(stray, inner) <= _WORTH_TELLING


def _surface_row(triangles: Array, level: float, account: Account) -> Row:
    keel, top = (float(extreme[Z]) for extreme in bounds(triangles))
    if level < keel + 10 * HAIR:
        return _dry_row(level)
    wet = ImmersedSurface.of(triangles, level)
    if not wet.volume:
        raise InputError(
            f"encloses nothing below z = {level:g} m. Export the hull's whole shell, or its half."
        )
    is_open = wet.waterplane() or any(
        (cut.openings[..., 1] > top - TOLERANCE).any() for cut in wet.cuts
    )
    if level > top + TOLERANCE and is_open:
        raise InputError(
            f"the waterline at z = {level:g} m is above the surface, which ends open at "
            f"z = {top:z.3f} m. Give a height up to that, in the file's own axes after scaling."
        )
    _tell_of_closing(wet, level, account)
    wetted_area = wet.wetted_area if _has_only_a_skin(wet, level, account) else None
    return _row(level, wet) | {"wetted_area_m2": wetted_area}


def _surface_rows(path: Path, levels: list[float], placing: Placing, account: Account) -> list[Row]:
    triangles = read_surface(path, placing, account).triangles
    low, high = bounds(triangles)
    with located(path):
        _check_levels(levels, low[Z], high[Z], account)
        return [_surface_row(triangles, level, account) for level in levels]


def _model_rows(model: Model, levels: list[float], scale: float, account: Account) -> list[Row]:
    warn_of_doubts([model])
    with located(model.source):
        form = exact_form(model)
        _check_levels(levels, scale * form.keel, scale * form.top, account)
    aft, forward = (scale * x for x in model.extent)
    account.understood.append(f"The modelled length counts, from x = {aft:g} to {forward:g} m.")
    rows = []
    for level in levels:
        bodies = shapely.transform(form.immersed(np.array(level / scale)), lambda yz: scale * yz)
        rows.append(_row(level, Immersion(level, scale * form.stations, bodies)))
    return rows


def hydrostatics(
    source: Source,
    waterlines_m: float | Sequence[float],
    *,
    scale: float | None = None,
    half: bool | None = None,
    forward: str | None = None,
    up: str | None = None,
    variant: str | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Table:
    """The hydrostatics of the whole hull, upright and on an even keel, with a row per waterline.

    Whatever is doubtful in the file gives a warning.

    Args:
        source: A model, the path of its file, or that of an IGES, STEP, STL, OBJ or GDF surface.
        waterlines_m: The z of each waterline, in the file's own axes after scaling, in m.
        scale: What all lengths are multiplied by, after any unit that the file states.
        half: Whether a surface is one side of the ship. By default, its shape shows that.
        forward: The axis of a surface that points to the bow, such as "-x". By default, "x".
        up: The axis of a surface that points up. By default, "z".
        variant: The name of a model's variant. By default, the first.
        on_note: Is called with each sentence on how the file was understood.
    """
    levels = np.ravel(waterlines_m).astype(float).tolist()
    if not levels or not all(map(math.isfinite, levels)):
        raise InputError("give the height of a waterline as a number, as in --waterline-m 2.5.")
    placing = Placing(scale, half, forward, up)
    account = Account()
    if isinstance(source, Model) or Path(source).suffix.lower() == ".toml":
        if placing != Placing(scale):
            raise InputError("--half, --whole, --forward and --up are for a surface, not a model.")
        model = next(iter(variants_of(source, variant, None).values()))
        name = model.source or model.name
        rows = _model_rows(model, levels, scale or 1.0, account)
    elif Path(source).suffix.lower() in FORMATS:
        if variant:
            raise InputError("--variant is for a model, not a surface. Leave it out.")
        name = str(source)
        rows = _surface_rows(Path(source), levels, placing, account)
    else:
        raise InputError(
            f"{source}: is not named as a model or a hull surface. Give a file that ends in .toml, "
            f"{', '.join(FORMATS)}."
        )
    for doubt in account.doubts:
        warnings.warn(f"{name}: {doubt}", HullfemWarning, stacklevel=2)
    if on_note:
        for note in account.understood:
            on_note(note)
    cells = [[row.get(key) for key in _COLUMNS] for row in rows]
    title = f"Hydrostatics of {Path(name).name}"
    return Table(title, list(_COLUMNS), cells, list(_COLUMNS.values()))
