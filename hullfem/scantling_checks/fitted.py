"""Plates and profiles of a model's materials, as rules are given them."""

import math
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from hullfem.model.composites import Composite
from hullfem.model.materials import Material
from hullfem.model.profiles import Profile
from hullfem.model.stiffening import Corrugation
from hullfem.rules.allowables import Grade
from hullfem.rules.scantlings import Layup, Scantling
from hullfem.units import MM, MPA


def grade(material: Material) -> Grade:
    """Return what the rules need to know of a material."""
    return Grade(
        is_steel=material.kind == "steel",
        f1=material.factor,
        yield_strength=material.yield_mpa * MPA,
        welded_strength=material.strength,
    )


def _laminate(material: Composite, thickness: float) -> Scantling:
    """Of a sandwich, the thinner face stands for the plate."""
    scale = thickness / sum(ply.thickness_mm for ply, _ in material.layers)
    stacks = groupby(material.layers, lambda layer: layer[1].core)
    faces = [list(layers) for is_core, layers in stacks if not is_core]
    face_plies_mm = [sum(ply.thickness_mm for ply, _ in face) for face in faces]
    face_share = sum(face_plies_mm) / sum(ply.thickness_mm for ply, _ in material.layers)

    outer_face = faces[0]
    layup = Layup()
    if all(lamina.fibre_kg_m3 for _, lamina in outer_face):
        masses = [
            scale * ply.thickness_mm * (lamina.fibre_kg_m3 or 0) for ply, lamina in outer_face
        ]
        layup = Layup(fibre=sum(masses))
    if cores := [lamina for _, lamina in material.layers if lamina.core]:
        weakest = min(cores, key=lambda lamina: lamina.shear_mpa)
        modulus, _, _, shear_modulus, *_ = weakest.constants
        properties = (modulus, shear_modulus, weakest.shear_mpa * MPA)
        layup = replace(layup, core=(1 - face_share) * thickness, core_properties=properties)
    face_modulus = material.modulus / face_share
    return Scantling(grade(material), face_modulus, scale * min(face_plies_mm), layup=layup)


def plate(material: Material, thickness: float) -> Scantling:
    """Return a plate of some material and thickness, in m."""
    if isinstance(material, Composite):
        return _laminate(material, thickness)
    return Scantling(grade(material), material.modulus, thickness)


def _section_modulus(shape: Profile, plate: float, stiffness_ratio: float, breadth: float) -> float:
    _, modulus = shape.with_plating(breadth * stiffness_ratio, plate)
    return modulus


def profiled(shape: Profile, material: Material, on: Scantling, **more: Any) -> Scantling:
    """Return a profile that stands on a plate.

    Args:
        shape: The profile.
        material: The profile's material.
        on: The plate, which may be of another material.
        more: Further fields of the `Scantling`.
    """
    return replace(
        on,
        grade=grade(material),
        modulus=material.modulus,
        web=(shape.web_height, shape.web_thickness),
        flange=(shape.flange.width, shape.flange.thickness),
        is_asymmetric=bool(shape.flange.offset),
        section_modulus=partial(_section_modulus, shape, on.plate, on.modulus / material.modulus),
        **more,
    )


def _flange_breadth(folds: Corrugation) -> float:
    return MM * (folds.flange_mm or folds.depth_mm)


def half_pitch(folds: Corrugation) -> float:
    """Return the breadth of a corrugated plate that has one flange and one web, in m."""
    return _flange_breadth(folds) + MM * folds.depth_mm / math.tan(math.radians(folds.angle_deg))


def corrugated(sheet: Scantling, folds: Corrugation) -> Scantling:
    """Return half a pitch of a corrugated plate as a beam: a web, with half a flange at each edge."""
    depth = MM * folds.depth_mm
    flange = _flange_breadth(folds)
    web = depth / math.sin(math.radians(folds.angle_deg))
    modulus = sheet.plate * depth * (flange / 2 + web / 6)
    return replace(
        sheet,
        web=(depth, sheet.plate),
        flange=(flange / 2, sheet.plate),
        section_modulus=lambda breadth: modulus,
        is_floor=True,
    )
