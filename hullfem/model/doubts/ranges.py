"""The plausible size of every quantity in a model, and the unit that a slip was probably in.

The ranges are wide, from dinghies to the largest ships. They are our own judgement, not a rule's.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hullfem.model.doubts.places import inside, walk
from hullfem.model.model import Model
from hullfem.model.profiles import Profile
from hullfem.model.schema import Entry


class Unit(NamedTuple):
    """A unit of the model file, and the others that people mistake it for."""

    name: str
    mistaken: dict[str, float]
    """What one of each other unit is in this one, the likeliest slip first."""


class Usual(NamedTuple):
    """The range in which the size of a value is plausible. Zero always is."""

    least: float
    most: float
    unit: Unit


_NONE = Unit("", {})
_SHARE = Unit("", {"per cent": 0.01})
_M = Unit("m", {"mm": 1e-3, "cm": 1e-2})
_MM = Unit("mm", {"m": 1e3, "cm": 10, "inches": 25.4})
_DEGREES = Unit("degrees", {"radians": 180 / math.pi})
_TONNES = Unit("t", {"kg": 1e-3})
_DENSITY = Unit("kg/m³", {"t/m³": 1e3, "kg/mm³": 1e9, "t/mm³": 1e12})
_KPA = Unit("kPa", {"Pa": 1e-3, "MPa": 1e3, "bar": 100})
_MPA = Unit("MPa", {"Pa": 1e-6, "kPa": 1e-3, "GPa": 1e3})
_GPA = Unit("GPa", {"MPa": 1e-3, "Pa": 1e-9, "TPa": 1e3})
_KN = Unit("kN", {"N": 1e-3, "MN": 1e3})
_KNM = Unit("kNm", {"N m": 1e-3, "N mm": 1e-6, "MN m": 1e3})
_KN_M = Unit("kN/m", {"N/m": 1e-3, "MN/m": 1e3})
_CYCLES = Unit("cycles", {"millions": 1e6})

ANY = Usual(0, math.inf, _NONE)
"""For a value that the schema bounds closely enough, or whose every size has its use."""
_ALONG = Usual(0, 500, _M)
_ACROSS = Usual(0, 100, _M)

_BY_KEYS: dict[str, Usual] = {
    # Places and sizes
    "x_m at_m first_m step_m crest_m about_m near_m from_m to_m centre_m mounts_m": _ALONG,
    "length_m beam_frame_m submerged_breadth_length_m ice_midbody_m ice_forefoot_m": _ALONG,
    "y_m z_m points_m outline_m contains_m surface_m top_m water_m cross_structure_axis_m": _ACROSS,
    "breadth_m depth_m waterline_breadth_m submerged_breadth_m hull_spacing_m": _ACROSS,
    "half_breadth_m station_spacing_m waterline_spacing_m": _ACROSS,
    "draught_m least_draught_m ice_waterlines_m wave_height_m": Usual(0, 35, _M),
    "corner_radius_m radius_m width_m Opening.length_m": Usual(0, 45, _M),
    "corners_m holes_m lines_m": _ALONG,
    "height_m shelf_width_m diaphragms_y_m": Usual(0, 45, _M),
    "depth_mm flange_mm": Usual(50, 3000, _MM),
    "rake_deg": Usual(1.6, 75, _DEGREES),
    "wave_length_m": Usual(1, 1500, _M),
    "spacing_m frame_spacings_m": Usual(0.1, 100, _M),
    "print_m": Usual(0.02, 10, _M),
    "Boxed.x_m Boxed.y_m Boxed.z_m Bulkhead.y_m Bulkhead.z_m hull_z_m arc_radius_m": ANY,
    # Scantlings and the mesh
    "thickness_mm thicknesses_mm": Usual(1, 200, _MM),
    "Ply.thickness_mm": Usual(0.04, 200, _MM),
    "corrosion_mm": Usual(0.05, 10, _MM),
    "spacing_mm spacings_mm": Usual(95, 6000, _MM),
    "first_mm positions_mm": Usual(20, 150_000, _MM),
    "web_heights_mm": Usual(30, 10_000, _MM),
    "size_mm mesh_size_mm edge_size_mm": Usual(2, 10_000, _MM),
    "clearance_mm": Usual(1, 1000, _MM),
    # Materials
    "yield_mpa welded_yield_mpa": Usual(30, 1500, _MPA),
    "allowable_mpa": Usual(5, 1500, _MPA),
    "tension_mpa compression_mpa": Usual(0.1, 7000, _MPA),
    "shear_mpa": Usual(0.1, 500, _MPA),
    "modulus_gpa": Usual(5, 450, _GPA),
    "Lamina.modulus_gpa": Usual(0.002, 700, _GPA),
    "shear_modulus_gpa": Usual(0.001, 100, _GPA),
    "density_kg_m3": Usual(400, 3500, _DENSITY),
    "Material.density_kg_m3": Usual(1000, 25_000, _DENSITY),
    "Lamina.density_kg_m3": Usual(15, 12_000, _DENSITY),
    "fibre_kg_m3": Usual(100, 2700, _DENSITY),
    "poisson": Usual(0.15, 0.45, _NONE),
    "Lamina.poisson": ANY,
    "expansion_per_k": Usual(1e-6, 5e-5, Unit("per K", {"millionths": 1e-6})),
    "f1": Usual(0.2, 3.5, _SHARE),
    "angle_deg": Usual(3.2, 360, _DEGREES),
    # The vessel
    "displacement_t": Usual(0.02, 700_000, _TONNES),
    "mass_t": Usual(0.001, 300_000, _TONNES),
    "cargo_t_m2": Usual(0.02, 40, Unit("t/m²", {"kg/m²": 1e-3})),
    "speed_kn": Usual(0, 90, Unit("knots", {"km/h": 1 / 1.852})),
    "deadrise_deg repose_deg": Usual(1, 60, _DEGREES),
    "acceleration_factor": Usual(0.3, 7, _NONE),
    "vertical_acceleration_g": Usual(0.1, 8, Unit("g", {"m/s²": 1 / 9.81})),
    "block_coefficient": Usual(0.1, 1, _NONE),
    "buckling_usage": Usual(0.3, 1, _NONE),
    "power_kw": Usual(30, 150_000, Unit("kW", {"W": 1e-3, "MW": 1e3})),
    "rpm": Usual(30, 30_000, Unit("rpm", {"revolutions per second": 60})),
    "order": Usual(0.25, 100, _NONE),
    # Loads and supports
    "pressure_kpa": Usual(0.5, 8000, _KPA),
    "per_depth_kpa_m": Usual(0.5, 200, Unit("kPa/m", {"Pa/m": 1e-3, "MPa/m": 1e3})),
    "force_kn": Usual(0.01, 50_000, _KN),
    "Pressure.force_kn": Usual(0.01, 1e6, _KN),
    "Wheels.force_kn": Usual(0.5, 2000, _KN),
    "force_kn_m": Usual(0.01, 10_000, _KN_M),
    "moment_knm": Usual(0.001, 1e6, _KNM),
    "HullGirder.moment_knm": Usual(1, 3e7, _KNM),
    "shear_kn": Usual(0.5, 5e5, _KN),
    "linear_m_s2": Usual(0, 150, Unit("m/s²", {"mm/s²": 1e-3})),
    "angular_rad_s2": Usual(0, 20, Unit("rad/s²", {"degrees/s²": math.pi / 180})),
    "rise_k": Usual(0, 250, Unit("K above the stress-free temperature", {})),
    "per_height_k_m": Usual(0, 500, Unit("K/m", {})),
    "displacement_mm": Usual(0.05, 1000, _MM),
    "rotation_deg": Usual(0, 20, _DEGREES),
    "stiffness_kn_m": Usual(0.1, 1e10, _KN_M),
    # Nonlinear cases
    "imperfection_mm permanent_set_mm": Usual(0.05, 500, _MM),
    "softened_zone_mm": Usual(2, 200, _MM),
    "imperfection_scale Nonlinear.mode required_factor greatest_factor plastic_strain_limit": ANY,
    # Fatigue
    "strength_mpa": Usual(5, 1500, _MPA),
    "slope second_slope": Usual(2, 25, _NONE),
    "cycles knee_cycles cut_off_cycles": Usual(1000, 1e12, _CYCLES),
    "once_in": Usual(10, 1e12, _CYCLES),
    "shape": Usual(0.5, 2.5, _NONE),
    "stress_factor": Usual(0.3, 15, _SHARE),
    "years": Usual(0.1, 100, Unit("years", {"days": 1 / 365.25, "hours": 1 / 8766})),
    "at_sea": ANY,
    "allowable_damage": Usual(0.05, 1, _SHARE),
    # Counts, factors and tables
    "format chines repeat buckling_modes vibration_modes direction options combine cases": ANY,
    "hull_points inside side Filling.share": ANY,
    "heading_shares histogram series transfer scatter": ANY,
}
_USUAL = {key: usual for keys, usual in _BY_KEYS.items() for key in keys.split()}
"""By key. One that starts with the name of a class holds for that class, and goes first."""
_VECTORS = ("force_kn", "force_kn_m", "moment_knm", "linear_m_s2", "angular_rad_s2")
"""Only their greatest component is judged, since the others may well be tiny."""
_PROFILE_HEIGHT = Usual(15, 8000, _MM)


def usual_range(kind: type[Entry], key: str) -> Usual | None:
    """The plausible range of a key in one kind of entry. None for a key that is no number."""
    for base in kind.__mro__:
        if usual := _USUAL.get(f"{base.__name__}.{key}"):
            return usual
    return _USUAL.get(key)


def _likely_unit(value: float, usual: Usual) -> str:
    for name, factor in usual.unit.mistaken.items():
        if usual.least <= abs(value) * factor <= usual.most:
            return f"If it is in {name}, write {value * factor:.4g}."
    return "Check it."


def question(value: float, usual: Usual) -> str | None:
    """Words that question a value, or None if it is plausible."""
    if value == 0 or usual.least <= abs(value) <= usual.most:
        return None
    span = f"{usual.least:g} to {usual.most:g} {usual.unit.name}".strip()
    return f"{value:g} is outside the plausible range, {span}. {_likely_unit(value, usual)}"


def _numbers(key: str, value: Any) -> list[float]:
    numbers = np.ravel(value).tolist()
    return [max(numbers, key=abs)] if key in _VECTORS else numbers


def _questions(entry: Entry) -> Iterator[str]:
    for key, value in entry:
        if key not in entry.model_fields_set or value is None:
            continue
        if key == "profile":
            if words := question(1e3 * Profile.parse(value).height, _PROFILE_HEIGHT):
                yield f'profile "{value}": its height of {words}'
        elif (usual := usual_range(type(entry), key)) and usual is not ANY:
            questions = (question(number, usual) for number in _numbers(key, value))
            if words := next(filter(None, questions), None):
                yield f"{key}: {words}"


def implausible_values(model: Model) -> Iterator[str]:
    """A sentence for each key that has a value outside its plausible range."""
    for place, entry in walk(model):
        for words in _questions(entry):
            yield inside(place, words)
