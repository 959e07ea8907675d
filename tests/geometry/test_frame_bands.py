import numpy as np
import pytest
import shapely

import hullfem
from hullfem.geometry.cross_section import Sections
from hullfem.geometry.frame_bands import frame_bands

PLATE = {"thickness_mm": 6, "material": "A"}
CENTRE = np.array([2.0, 2.0])


def haunch_web(*others, **frame):
    """The web of a frame round a haunch of 1 m radius, which ends at a beam 900 mm deep."""
    haunch = [(2, 3), (3, 3), (3, 0)]
    model = hullfem.Model(
        hull=hullfem.Hull(x_m=(0, 2), symmetric=False),
        strakes=[
            hullfem.Strake(name="roof", points_m=[(0, 3), (2, 3)], inside="up", **PLATE),
            hullfem.Strake(name="haunch", points_m=haunch, corner_radius_m=1, inside="up", **PLATE),
            hullfem.Strake(name="deck", points_m=[(0, 4.5), (4, 4.5)], inside="down", **PLATE),
        ],
        frames=[
            hullfem.Frame(name="frame", on="haunch", profile="T292x6+100x10", at_m=1, **frame),
            hullfem.Frame(name="beam", on="roof", profile="T892x6+100x10", at_m=1),
            *others,
        ],
    )
    frames = [(each, False) for each in model.frames]
    return frame_bands(Sections(model, 0.1).at(1), frames).webs[0]


def test_a_frame_deepens_round_a_haunch_on_the_tangent_to_its_flange():
    web = haunch_web()
    assert web.bounds[2] == pytest.approx(3.3, abs=0.002)
    tangent = np.sqrt(1.9**2 - 1.3**2)
    ramp = 1.3 * tangent / 2 - 1.3**2 * np.arccos(1.3 / 1.9) / 2
    band = 2 * 0.3 + np.pi / 4 * (1.3**2 - 1)
    assert web.area == pytest.approx(band + ramp, rel=0.01)


def test_the_flange_of_a_tapered_frame_has_no_teeth_round_a_haunch():
    web = haunch_web(web_heights_mm=[892, 300])
    beyond_the_plating = web | shapely.Point(CENTRE).buffer(1.1)
    round_the_haunch = beyond_the_plating & shapely.box(2.1, 2.1, 5, 5)
    assert round_the_haunch.area == pytest.approx(round_the_haunch.convex_hull.area, rel=1e-5)


def test_a_ramp_stops_at_the_edge_of_another_frame():
    deck_beam = hullfem.Frame(name="deck beam", on="deck", profile="T792x6+100x10", at_m=1)
    assert haunch_web(deck_beam).bounds[3] == pytest.approx(4.5 - 0.8, abs=1e-4)


def test_a_floating_frames_flange_is_faired_where_the_stiffeners_get_lower():
    def strake(name, start, profile):
        stiffeners = hullfem.Stiffeners(profile=profile, spacing_mm=200, first_mm=100)
        points = [(start, 0), (start + 2, 0)]
        return hullfem.Strake(
            name=name, points_m=points, inside="up", stiffeners=stiffeners, **PLATE
        )

    frame = hullfem.Frame(on=["a", "b"], profile="I300x6+90x8+90x8", connection="floating", at_m=1)
    model = hullfem.Model(
        hull=hullfem.Hull(x_m=(0, 2), symmetric=False),
        strakes=[strake("a", 0, "T100x5+30x6"), strake("b", 2, "T50x5+30x6")],
        frames=frame,
    )
    (web,) = frame_bands(Sections(model, 0.1).at(1), [(frame, True)]).webs
    tops = [(web & shapely.LineString([(y, 0), (y, 1)])).bounds[3] for y in (1, 2.4, 3.5)]
    assert np.diff(tops) == pytest.approx([-0.025, -0.025], abs=1e-4)


def test_a_corner_between_two_frames_gets_one_knee_of_the_greater_radius():
    deck_beam = hullfem.Frame(
        name="deck beam", on="deck", profile="T792x6+100x10", at_m=1, corner_radius_m=0.4
    )
    with_both = haunch_web(deck_beam, corner_radius_m=0.25)
    assert with_both.area == pytest.approx(haunch_web(deck_beam).area, abs=1e-3)
