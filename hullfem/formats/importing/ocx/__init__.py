"""Drafts a model from OCX, the Open Class 3D Exchange format for a ship's structure."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.formats.importing.draft import ASSUMED, DERIVED, PUBLISHED, Draft, some
from hullfem.formats.importing.ocx.document import Document, name_of
from hullfem.formats.importing.ocx.flats import SAG, Flat, Stiffener
from hullfem.formats.importing.ocx.structure import Structure

_PARTICULARS = {
    "length_m": "RuleLength",
    "breadth_m": "MouldedBreadth",
    "depth_m": "MouldedDepth",
    "draught_m": "ScantlingDraught",
}
_ROLES = {
    "SHELL": "shell",
    "DECK": "deck",
    "BULKHEAD": "bulkhead",
    "SUPERSTRUCTURE": "deckhouse",
}
"""A plate's role, by a word of its function in OCX. Any other is a web."""
_WEBS = ("GIRDER", "FRAME", "BRACKET", "STRINGER", "FLOOR", "BEAM")
_PARTS = {
    "Plate": "plates",
    "Stiffener": "stiffeners",
    "EdgeReinforcement": "face bars",
    "Bracket": "brackets",
    "Pillar": "pillars",
}
_DETAILS = {
    "Penetration": "slots and lugs where stiffeners pass through plates; the plates are whole there",
    "ConnectionConfiguration": "end connections of stiffeners",
    "EndCutEnd1": "end cuts of stiffeners, at their starts",
    "EndCutEnd2": "end cuts of stiffeners, at their ends",
    "Compartment": "compartments",
    "PhysicalSpace": "spaces",
    "Equipment": "items of equipment",
    "Member": "members of a general kind",
}
_MASS_ERROR = 0.03
_ELEMENTS_ACROSS = 12
_LEAST_LENGTH = 0.1


def _role(flat: Flat) -> str:
    function = flat.panel.get("functionType", "").upper()
    if any(word in function for word in _WEBS):
        return "web"
    return next((role for word, role in _ROLES.items() if word in function), "web")


def _inside(flat: Flat, centre: Array) -> Array:
    """A plate's normal: towards its stiffeners, or else towards the middle of the structure."""
    normal = flat.axes[2]
    votes = round(sum(each.web @ normal for each in flat.stiffeners))
    return normal if (votes or (centre - flat.origin) @ normal) >= 0 else -normal


def _stiffener_rows(stiffeners: list[Stiffener]) -> dict[str, list[dict[str, Any]]]:
    rows = defaultdict(list)
    for each in stiffeners:
        row = {"profile": each.bar.designation, "material": each.material, "side": each.web}
        rows[each.bar.mark].append(row | {"lines_m": [each.ends]})
    return rows


def _write_plate(
    flat: Flat, piece: shapely.Polygon, name: str, centre: Array, draft: Draft
) -> None:
    draft.table("[[plate]]")
    draft.put(name=name)
    mark = f"{DERIVED}: the web of the stiffener under a bracket" if flat.is_link else PUBLISHED
    draft.put(mark, corners_m=flat.in_ship(piece.exterior)[:-1])
    if piece.interiors:
        draft.put(PUBLISHED, holes_m=[flat.in_ship(ring)[:-1] for ring in piece.interiors])
    draft.put(mark, thickness_mm=1000 * flat.thickness, material=flat.material)
    role = _role(flat)
    function = flat.panel.get("functionType", "not given")
    draft.put(f"{DERIVED}: its function is {function}", role=role)
    if role == "shell" and "BOTTOM" in function.upper():
        draft.put(DERIVED, zone="bottom")
    draft.put(DERIVED, inside=_inside(flat, centre), trim=False)
    on_piece = [
        each
        for each in flat.stiffeners
        if piece.distance(shapely.Point(flat.local(each.ends.mean(axis=0)))) < SAG
    ]
    if on_piece:
        draft.put_rows("stiffeners", _stiffener_rows(on_piece))


def _write_members(structure: Structure, centre: Array, draft: Draft) -> None:
    taken: Counter[str] = Counter()

    def unique(name: str) -> str:
        taken[name] += 1
        return name if taken[name] == 1 else unique(f"{name} ({taken[name]})")

    plates_of_panel = Counter(flat.panel for flat in structure.flats if not flat.is_link)
    for flat in structure.flats:
        name = name_of(flat.panel if plates_of_panel[flat.panel] == 1 else flat.part)
        if flat.is_link:
            name = f"web under {name}"
        for piece in flat.pieces:
            _write_plate(flat, piece, unique(name), centre, draft)
    for post in structure.posts:
        draft.table("[[pillar]]")
        draft.put(name=unique(name_of(post.part)))
        start, end = post.ends
        draft.put(PUBLISHED, at_m=start[0], from_m=start[1:], to_m=end[1:], material=post.material)
        draft.put(post.bar.mark, profile=post.bar.designation)


def _write(document: Document, structure: Structure, draft: Draft) -> None:
    corners = np.vstack([flat.in_ship(flat.shape) for flat in structure.flats])
    low = corners.min(axis=0)
    high = corners.max(axis=0)
    particulars = {
        key: value
        for key, tag in _PARTICULARS.items()
        if (value := document.stated(document.vessel, f".//PrincipalParticulars/{tag}"))
    }
    if particulars:
        draft.table("[vessel]")
        draft.put(PUBLISHED, **particulars)
    has_length = high[0] - low[0] > _LEAST_LENGTH
    margin = 0 if has_length else _LEAST_LENGTH
    draft.table("[hull]")
    draft.put(DERIVED, x_m=[low[0] - margin, high[0] + margin], symmetric=False)
    draft.table("[mesh]")
    size_mm = 1000 * np.median(high - low) / _ELEMENTS_ACROSS
    draft.put(ASSUMED, size_mm=int(np.clip(round(size_mm, -2), 100, 800)))
    structure.materials.write(draft)
    _write_members(structure, (low + high) / 2, draft)
    draft.table("[[case]]")
    draft.put(name="own-weight")
    supports = [{"x_m": low[0]}, {"x_m": high[0]}] if has_length else [{"z_m": low[2]}]
    draft.put(f"{ASSUMED}: OCX has no loads", support=supports, load=[{"type": "gravity"}])


def _compare_masses(document: Document, structure: Structure, draft: Draft) -> None:
    """Set the mass of what was imported beside what those parts state for themselves."""
    for tag, words in _PARTS.items():
        masses = {part: mass for part, mass in structure.masses.items() if part.tag == tag}
        stated = {part: weight for part in masses if (weight := document.weight(part))}
        if not masses:
            continue
        sentence = f"{len(masses)} {words} weigh {sum(masses.values()):,.0f} kg"
        error = 0.0
        if stated:
            error = sum(masses[part] for part in stated) / sum(stated.values()) - 1
            which = "them" if len(stated) == len(masses) else f"{len(stated)} of them"
            sentence += (
                f". The file states {sum(stated.values()):,.0f} kg for {which} ({error:+.1%})"
            )
        account = draft.account
        (account.understood if abs(error) < _MASS_ERROR else account.doubts).append(f"{sentence}.")


def _give_account(document: Document, structure: Structure, draft: Draft) -> None:
    account = draft.account
    account.understood.append(
        f"It is OCX {document.root.get('schemaVersion', 'of no stated version')}. Plates are put on "
        f"their moulded surfaces, and curved edges become straight ones within {1000 * SAG:g} mm. "
        "Copes in the corners of brackets are filled."
    )
    _compare_masses(document, structure, draft)
    if links := sum(flat.is_link for flat in structure.flats):
        account.understood.append(
            f"{links} weightless plates, in the webs of stiffeners, join brackets to the plating."
        )
    account.doubts += [f"{words}: {some(names)}." for words, names in structure.remarks.items()]
    lost = 0.0
    for (tag, reason), parts in structure.left_out.items():
        mass = sum(document.weight(part) or 0 for part in parts)
        lost += mass
        weighing = f" of {mass:,.0f} kg" if mass else ""
        names = some([name_of(part) for part in parts])
        account.left_out.append(
            f"{len(parts)} {_PARTS.get(tag, 'holes')}{weighing}, whose {reason}: {names}."
        )
        if tag not in _PARTS:
            account.doubts.append(f"{len(parts)} holes are not cut. Add each as an [[opening]].")
    if count := sum(len(parts) for (tag, _), parts in structure.left_out.items() if tag in _PARTS):
        weighing = f" They weigh {lost:,.0f} kg." if lost else ""
        account.doubts.append(
            f"{count} parts are not imported.{weighing} The top of the model lists them: add any "
            "that carry load."
        )
    for tag, words in _DETAILS.items():
        if count := len(list(document.vessel.iter(tag))):
            account.left_out.append(f"{count} {words}.")
    account.left_out.append("Which way the flange of an L or a bulb flat points.")


def draft_structure(draft: Draft) -> None:
    """Fill an empty `draft`, whose source is an OCX file."""
    document = Document(draft.source)
    with located(draft.source):
        structure = Structure(document)
        if not structure.flats:
            reasons = [
                f"{len(parts)} whose {why}"
                for (tag, why), parts in structure.left_out.items()
                if tag == "Plate"
            ]
            raise InputError(
                f"has no flat plate with an outline ({some(reasons) or 'it has no plates'}). Export "
                "it with the geometry of its plates."
            )
        _write(document, structure, draft)
        _give_account(document, structure, draft)
