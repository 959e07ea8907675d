import math
import warnings
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import shapely
from pytest import approx

import hullfem
from hullfem.errors import HullfemWarning


def words(values):
    return " ".join(map(str, values))


def point(tag, place):
    return f'<o:{tag} coordinates="{words(place)}" unit="Um"/>'


def mm(tag, value):
    return f'<o:{tag} numericvalue="{value}" unit="u_mm"/>'


def line(start, end):
    return f"<o:Line3D>{point('StartPoint', start)}{point('EndPoint', end)}</o:Line3D>"


def plate(name, corners, tag="Plate", curves=None):
    """Its edges are out of order, and one is backwards, as some programs write them."""
    edges = [line(*ends) for ends in pairwise(corners)][::-1]
    edges.append(line(corners[0], corners[-1]))
    return f"""<o:{tag} name="{name}">
    <o:OuterContour><o:CompositeCurve3D>{curves or "".join(edges)}</o:CompositeCurve3D></o:OuterContour>
    <o:PlateMaterial o:localRef="steel">{mm("Thickness", 10)}</o:PlateMaterial></o:{tag}>"""


def bar(name, start, end, web=(0, 0, 1), tag="Stiffener", section="tee", offset=0):
    return f"""<o:{tag} name="{name}"><o:TraceLine>{line(start, end)}</o:TraceLine>
    <o:MaterialRef localRef="steel"/><o:SectionRef localRef="{section}">{mm("OffsetV", offset)}</o:SectionRef>
    <o:Inclination><o:WebDirection direction="{words(web)}"/></o:Inclination></o:{tag}>"""


HOLE = f"""<o:CutBy><o:Hole2DContour><o:HoleRef localRef="manhole"/><o:Transformation>
{point("Origin", (1, 0.5, 0))}<o:PrimaryAxis direction="1 0 0"/><o:SecondaryAxis x="0" y="1" z="0"/>
</o:Transformation></o:Hole2DContour></o:CutBy>"""
FLOOR = f"""<o:Panel name="floor" functionType="SHELL: Bottom shell"><o:ComposedOf>
{plate("aft", [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)])}
{plate("fore", [(2, 0, 0), (4, 0, 0), (4, 2, 0), (2, 2, 0)])}</o:ComposedOf>{HOLE}
<o:StiffenedBy>{bar("long", (0, 1.5, 0), (4, 1.5, 0))}{bar("seam", (2, 0, 0), (2, 1, 0), (0, 0, -1))}
</o:StiffenedBy></o:Panel>"""
WALL = f"""<o:Panel name="wall" functionType="TRANSVERSAL_BULKHEAD"><o:ComposedOf>
{plate("wall plate", [(0, 0, 0), (0, 2, 0), (0, 2, 1), (0, 0, 1)])}
{plate("knee", [(0.03, 1.5, 0.2), (0.4, 1.5, 0.2), (0, 1.5, 0.6), (0, 1.5, 0.23)], "Bracket")}</o:ComposedOf>
<o:StiffenedBy>{bar("rim", (0, 0, 1), (0, 2, 1), (1, 0, 0), "EdgeReinforcement", "flat", -50)}</o:StiffenedBy>
</o:Panel>"""


def ocx(parts):
    return f"""<?xml version="1.0" encoding="utf-8"?>
<o:ocxXML xmlns:o="urn:ocx:V999" schemaVersion="9.9"><o:Vessel>{parts}</o:Vessel><o:ClassCatalogue>
<o:Material id="steel" name="HT"><o:Density numericvalue="8000" unit="UKgOverm3"/>
<o:YoungsModulus numericvalue="206000" unit="UNOvermm2"/><o:YieldStress numericvalue="355" unit="UNOvermm2"/></o:Material>
<o:BarSection id="tee"><o:TBar>{mm("Height", 200)}{mm("Width", 100)}{mm("WebThickness", 8)}{mm("FlangeThickness", 12)}</o:TBar></o:BarSection>
<o:BarSection id="flat"><o:FlatBar>{mm("Height", 100)}{mm("Width", 10)}</o:FlatBar></o:BarSection>
<o:BarSection id="zed"><o:ZBar/></o:BarSection>
<o:Hole2D id="manhole"><o:SymmetricalHole>{mm("Height", 400)}{mm("Width", 600)}</o:SymmetricalHole></o:Hole2D>
</o:ClassCatalogue></o:ocxXML>"""


def imported(source, folder):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HullfemWarning)
        path = hullfem.import_model(source, folder / "block.toml")
    return path, " ".join(str(each.message) for each in caught)


def imported_text(text, folder):
    (folder / "block.3docx").write_text(text, "utf-8-sig")
    return imported(folder / "block.3docx", folder)


def test_panels_become_plates_with_their_holes_bars_and_brackets(tmp_path):
    path, warned = imported_text(ocx(FLOOR + WALL), tmp_path)
    model = hullfem.load(path)
    plates = {each.name: each for each in model.plates}
    assert list(plates) == ["aft", "fore", "wall", "knee", "web under knee"]
    assert [plates[name].role for name in ("aft", "wall", "knee")] == ["shell", "bulkhead", "web"]
    assert shapely.Polygon(plates["aft"].holes_m[0]).bounds == approx(
        (0.7, 0.3, 1.3, 0.7), abs=0.012
    )
    lengths = Counter()
    for each in (bars for plate in model.plates for bars in plate.stiffeners):
        lengths[each.profile, each.side] += math.dist(*each.lines_m[0])
    assert lengths == approx(
        {
            ("T188x8+100x12", (0, 0, 1)): 4,
            ("T188x8+100x12", (0, 0, -1)): 1,
            ("FB50x10", (1, 0, 0)): 2,
            ("FB50x10", (-1, 0, 0)): 2,
        },
        abs=0.002,
    )
    assert len(plates["knee"].corners_m) == 3
    link = plates["web under knee"]
    assert np.ptp(link.corners_m, axis=0) == approx([0.4, 0, 0.2], abs=0.005)
    assert model.material(link.material).density == 0
    assert model.material("HT").factor == 1.39
    assert not warned


def test_whatever_has_no_place_in_a_model_is_listed(tmp_path):
    others = [
        plate("bilge", [(0, 0, 0), (4, 0, 0), (4, -1, 1), (0, -1, 0.5)]),
        plate("doubler", [(3, 0.2, 0), (3.5, 0.2, 0), (3.5, 0.7, 0)]),
        bar("zed bar", (0, 1, 0), (4, 1, 0), section="zed"),
        bar("strut", (0, 1, 1), (1, 1, 0), tag="Pillar"),
        "<o:Compartment/>",
    ]
    path, warned = imported_text(ocx(FLOOR + "".join(others)), tmp_path)
    listed = " ".join(path.read_text().replace("#", "").split()).partition("Not imported:")[2]
    for phrase in (
        "curved: bilge",
        "is: doubler",
        "ZBar: zed bar",
        "one x: strut",
        "1 compartments",
    ):
        assert phrase in listed
    assert "4 parts are not imported" in warned


def test_a_rational_nurbs_and_an_arc_make_a_quarter_circle_each(tmp_path):
    controls = "".join(
        f'<o:ControlPoint coordinates="{words(place)}" unit="Um" weight="{weight}"/>'
        for place, weight in [((2, 0, 0), 1), ((2, 2, 0), 0.5**0.5), ((0, 2, 0), 1)]
    )
    curves = f"""<o:NURBS3D><o:NURBSproperties degree="2"/><o:KnotVector value="0 0 0 1 1 1"/>{controls}</o:NURBS3D>
    <o:CircumArc3D>{point("StartPoint", (0, 2, 0))}{point("IntermediatePoint", (-1.2, 1.6, 0))}
    {point("EndPoint", (-2, 0, 0))}</o:CircumArc3D>{line((-2, 0, 0), (2, 0, 0))}"""
    path, _ = imported_text(ocx(plate("half disc", [(0, 0, 0)], curves=curves)), tmp_path)
    corners = hullfem.load(path).plates[0].corners_m
    assert np.linalg.norm(corners, axis=1) == approx(2, abs=1e-3)
    assert shapely.Polygon(corners).area == approx(2 * math.pi, rel=0.01)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</o:ocxXML>", "", r"is not whole XML \(.*line \d+"),
        ("ocxXML", "html", "is not the OCX file"),
        ('"u_mm"', '"cubit"', 'Plate "aft": Thickness: the unit "cubit"'),
        ('numericvalue="10"', 'numericvalue="1,5"', 'Plate "aft": Thickness: numericvalue="1,5"'),
        ('numericvalue="10"', 'numericvalue="0"', 'plate "aft".*thickness_mm'),
        ('id="steel"', 'id="iron"', 'PlateMaterial "steel" is not in the file'),
        ("OuterContour", "LimitedBy", "no flat plate with an outline"),
        ("<o:ocxXML", '<!DOCTYPE a [<!ENTITY b "c">]><o:ocxXML', "entities"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(old, new, message, tmp_path):
    with pytest.raises(hullfem.InputError, match=f"block.3docx: .*{message}"):
        imported_text(ocx(FLOOR).replace(old, new), tmp_path)
    assert not (tmp_path / "block.toml").exists()


@pytest.mark.slow
def test_a_small_block_solves_with_the_mass_that_it_has(tmp_path):
    path, _ = imported_text(ocx(FLOOR + WALL), tmp_path)
    results = hullfem.run(path, changes={"mesh.size_mm": 400})
    plates_m2 = 8 - (0.2 * 0.4 + math.pi * 0.2**2) + 2 + 0.08
    bars_m3 = 5 * (0.188 * 0.008 + 0.1 * 0.012) + 2 * 0.1 * 0.01
    assert sum(each.mass for each in results.weights["base"]) == approx(
        8000 * (0.01 * plates_m2 + bars_m3), rel=0.003
    )


@pytest.mark.slow
def test_the_outside_block_has_the_weights_that_it_states(shared, tmp_path):
    path, _ = imported(shared / "outside/ocx/NAPA-OCX_M8.3docx", tmp_path)
    model = hullfem.load(path)
    weights = Counter()
    for each in model.plates:
        rings = [np.array(ring) for ring in (each.corners_m, *each.holes_m)]
        outer, *holes = (np.linalg.norm(np.cross(r, np.roll(r, 1, 0)).sum(0)) / 2 for r in rings)
        kind = "brackets" if each.name.startswith("B:") else "plates"
        weights[kind] += (
            (outer - sum(holes)) * each.thickness * model.material(each.material).density
        )
        for bars in each.stiffeners:
            weights[bars.profile] += (
                7850 * bars.shape.constants().area * math.dist(*bars.lines_m[0])
            )
    stated = {"plates": 11_563, "brackets": 815, "HP220x12": 3536, "FB100x12": 677}
    assert weights == approx(stated, rel=0.01)
