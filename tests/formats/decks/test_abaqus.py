import subprocess

import numpy as np
import pytest

import hullfem
from hullfem import InputError

STEEL = "*Material, name=Steel\n*Elastic\n1000., 0.25\n*Density\n2.\n"
LINE = "*NODE, NSET=ALL\n1, 0., 0., 0.\n2, 10.\n*ELEMENT, TYPE=B33, ELSET=BAR\n1, 1, 2\n"
BAR = (
    LINE
    + "*BEAM SECTION, ELSET=BAR, MATERIAL=STEEL, SECTION=RECT\n1., 2.\n"
    + STEEL
    + "*BOUNDARY\n1, ENCASTRE\n"
)
PLATE = "*Node\n1,0,0,0\n2,2,0,0\n3,2,1,0\n4,0,1,0\n*Element, type=S4R, elset=plate\n1,1,2,3,4\n*Nset, nset=root\n1,4\n*Nset, nset=tip, generate\n2,3\n"
SHELL = PLATE + "*Shell Section, elset=plate, material=steel\n0.1, 5\n"


def step(*lines, options=""):
    return "\n".join(
        [f"*Step{options}", "*Static", *lines, "*Node Print, nset=all", "U", "*End Step\n"]
    )


@pytest.fixture
def run(tmp_path):
    def solve(text):
        (tmp_path / "deck.inp").write_text(text)
        return hullfem.run(tmp_path / "deck.inp")

    return solve


def test_the_first_axis_of_a_beam_is_minus_z_by_default(run):
    result = run(BAR + step("*Cload", "2, 2, 1.", "2, 3, 1."))[0]
    assert result.displacement[1, 1:] == pytest.approx([1 / (3 * 8 / 12), 1 / (3 * 2 / 12)])


def test_loads_carry_over_are_replaced_and_add_up(run):
    steps = [
        step("*Cload", "2, 1, 100.", "2, 1, 100."),
        step("*Dload", "BAR, PX, 40."),
        step("*Cload", "2, 1, 600."),
        step("*Cload", "2, 1, 20.", options=", perturbation"),
        step("*Cload, op=new"),
        step("*Boundary", "2, 1, 1, 7."),
    ]
    assert [r.displacement[1, 0] for r in run(BAR + "".join(steps))] == pytest.approx(
        [1, 2, 4, 0.1, 1, 7]
    )


def test_instances_are_moved_then_turned_and_tied(run):
    text = f"""*Part, name=P\n{SHELL}*End Part
*Assembly, name=A
*Instance, name=One, part=P
*End Instance
*Instance, name="Two b", part=P
2., 0., 0.
2., 0., 0., 2., 1., 0., -90.
*End Instance
*Surface, name=face
"Two b".plate, SPOS
*MPC
TIE, "Two b".1, One.2
BEAM, "Two b".4, One.3
*End Assembly
{STEEL}*Boundary\nOne.root, 1, 6\n"""
    result = run(text + step("*Dsload", "face, P, 3."))[0]
    assert result.mesh.nodes[5] == pytest.approx([2, 0, 2])
    assert result.solution.applied[:5] == pytest.approx([6, 0, 0, 0, 6], abs=1e-9)
    assert result.structure.node_ids.tolist() == [1, 2, 3, 4] * 2


@pytest.mark.parametrize(
    ("load", "lift"),
    [
        ("plate, P, 3.", 6),
        ("plate, GRAV, 5., 0., 0., -1.", -2),
        (", GRAV, 5., 0, 0, 2", 2),
        ("plate, BZ, 10.", 2),
    ],
)
def test_distributed_loads(run, load, lift):
    assert run(SHELL + STEEL + step("*Boundary", "root, encastre", "*Dload", load))[
        0
    ].solution.applied[2] == pytest.approx(lift)


@pytest.mark.parametrize(
    "link",
    [
        "*Surface, type=node, name=end\ntip\n*Coupling, constraint name=c, ref node=9, surface=end\n*Kinematic\n",
        "*Surface, name=end\nplate, E2\n*Coupling, constraint name=c, ref node=9, surface=end\n*Distributing\n",
        "*Equation\n3\n9, 1, 1., 2, 1, -0.5\n3, 1, -0.5\n",
        "*Rigid Body, ref node=9, tie nset=tip\n",
        "*Kinematic Coupling, ref node=9\ntip, 1, 6\n",
    ],
)
def test_couplings_pass_a_pull(run, link):
    text = (
        SHELL
        + "*Node\n9, 2., .5, 0.\n"
        + link
        + STEEL.replace("0.25", "0.")
        + "*Boundary\nroot, encastre\n"
    )
    assert run(text + step("*Cload", "9, 1, 5."))[0].displacement[[1, 2, 4], 0] == pytest.approx(
        [0.1] * 3
    )


def test_an_include_may_hold_only_data(run, tmp_path):
    (tmp_path / "load.inc").write_text("2, 1, 200.")
    assert run(BAR + step("*Cload", "*Include, input=load.inc"))[0].displacement[
        1, 0
    ] == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            BAR + "*Contact Pair\na, b\n" + step(),
            r"deck.inp, line 15: \*CONTACTPAIR: this keyword is not supported",
        ),
        (BAR + step(options=", nlgeom=maybe"), "NLGEOM=MAYBE is not supported"),
        (BAR + step("*Dload", "BAR, P1NU, 1."), 'the load "P1NU"'),
        (BAR + step("*Cload, sector=2", "2, 1, 1."), "the parameter SECTOR"),
        (BAR.replace("*Density", "*Creep") + step(), "CREEP"),
        (BAR.replace("B33", "CPS4") + step(), "element type CPS4"),
        (BAR + "*Include, input=deck.inp\n", "includes itself"),
        (BAR + "*Nset, nset=n, generate\n1, 2000000000\n" + step(), "absurdly long"),
        (BAR + step("*Cload", "tip, 1, 1."), 'line 18: .* no node set "TIP"'),
        (LINE + step(), "element 1 has no section"),
        (BAR + "*Step\n*Static\n", "cut short"),
    ],
)
def test_what_cannot_be_honoured_stops_the_run(run, text, words):
    with pytest.raises(InputError, match=words):
        run(text)


def test_offsets_and_pressure_have_the_signs_that_calculix_gives_them(run, tmp_path, program):
    nodes = "".join(
        f"{3 * i + j + 1}, {i / 10}, {j / 10}, 0\n" for i in range(41) for j in range(3)
    )
    quads = "".join(
        f"{2 * i + j + 1}, {(n := 3 * i + j + 1)}, {n + 3}, {n + 4}, {n + 1}\n"
        for i in range(40)
        for j in range(2)
    )
    beams = "".join(f"{101 + i}, {201 + i}, {202 + i}\n" for i in range(40))
    text = f"*NODE, NSET=ALL\n{nodes}" + "".join(f"{201 + i}, {i / 10}, 1, 0\n" for i in range(41))
    text += (
        f"*ELEMENT, TYPE=S4, ELSET=P\n{quads}*ELEMENT, TYPE=B31, ELSET=B\n{beams}"
        + STEEL.replace("1000., 0.25", "1e9, 0.")
    )
    text += "*SHELL SECTION, ELSET=P, MATERIAL=STEEL, OFFSET=0.5\n0.1\n"
    text += "*BEAM SECTION, ELSET=B, MATERIAL=STEEL, SECTION=RECT, OFFSET1=0.5, OFFSET2=-1\n0.1, 0.12\n0, 1, 0\n"
    text += "*BOUNDARY\n1, 1, 6\n2, 1, 6\n3, 1, 6\n201, 1, 6\n"
    result = run(text + step("*DLOAD", "P, P, 100.", "*NODE FILE, OUTPUT=3D", "U"))[0]
    subprocess.run([program("ccx"), "deck"], cwd=tmp_path, capture_output=True, check=True)
    assert result.displacement[121, 2] == pytest.approx(
        np.loadtxt(tmp_path / "deck.dat", skiprows=3)[121, 3], rel=0.03
    )
    listing = (
        (tmp_path / "deck.frd").read_text().split("    2C")[1].split("\n -3")[0].split("\n")[1:]
    )
    solid = np.array([[float(line[k : k + 12]) for k in (25, 37)] for line in listing])
    assert solid[solid[:, 0] > 0.5].mean(axis=0) == pytest.approx(result.mesh.beam_ends[0, 0, 1:])
    assert solid[solid[:, 0] < 0.5, 1].mean() == pytest.approx(result.mesh.shells.offset[0])


def test_a_refusal_lists_all_that_is_unsupported(run):
    text = BAR.replace("*Density", "*Creep") + "*Element, type=CAX4, elset=a\n5,1,2,1,2\n"
    text += "*Element, type=U1\n6,1,2\n*Solid Section, elset=a, material=steel\n"
    with pytest.raises(InputError) as error:
        run(text + step("*Cload, sector=2", "2, 1, 1.", "*Film"))
    for words in ("5 things", "CREEP", "CAX4", "U1", "SECTOR", "FILM"):
        assert words in str(error.value)


def test_a_value_that_is_not_read_gets_a_note(run):
    assert "line 18: *CLOAD: what follows value 3" in " ".join(
        run(BAR + step("*Cload", "2, 1, 1., 5.")).notes
    )


def test_an_amplitude_is_taken_at_the_end_of_the_step(run):
    text = (
        BAR
        + "*Amplitude, name=a\n0., 0., 4., 2.\n"
        + step("1., 3.", "*Cload, amplitude=a", "2, 1, 200.")
    )
    assert run(text)[0].displacement[1, 0] == pytest.approx(1.5)


def test_equations_pair_sets_in_the_order_of_their_ids(run):
    text = (
        SHELL
        + STEEL
        + "*Node\n8, 5.\n9, 6.\n*Nset, nset=far\n9, 8\n*Equation\n2\nfar, 3, 1., tip, 3, -1.\n"
    )
    moved = run(text + step("*Boundary", "root, 1, 6", "*Cload", "2, 3, 1."))[0].displacement[:, 2]
    assert moved[4:] == pytest.approx(moved[1:3])


def test_nodes_and_elements_are_generated(run):
    text = "*Node\n1, 1.\n9, 0., 1.\n21, 2.\n29, 0., 2.\n*Ngen, line=C, nset=in\n1, 9\n*Ngen, line=C, nset=out\n21, 29\n"
    text += "*Nfill\nin, out, 2, 10\n*Element, type=S4\n1, 1, 11, 12, 2\n*Elgen, elset=ring\n1, 8, 1, 1, 2, 10, 10\n"
    text += "*Shell Section, elset=ring, material=steel\n0.1\n" + STEEL
    result = run(text + step("*Boundary", "in, 1, 6", "*Dload", "ring, P, 1."))[0]
    assert result.mesh.nodes[result.structure.node_ids == 15][0] == pytest.approx(
        [1.5 / 2**0.5] * 2 + [0]
    )
    assert result.solution.applied[2] == pytest.approx(8 * np.sin(np.pi / 16) * (4 - 1) / 2)


def test_hydrostatic_pressure_grows_with_depth(run):
    text = SHELL.replace("3,2,1,0\n4,0,1,0", "3,2,0,1\n4,0,0,1") + STEEL
    result = run(text + step("*Boundary", "root, 1, 6", "*Dload", "plate, HP, 6., 1., -1."))[0]
    assert result.solution.applied[[1, 3]] == pytest.approx([-3, 1])


def test_abaqus_holds_an_earlier_load_fixed_in_buckling(run):
    buckle = "*Step\n*Buckle\n1\n*Cload\n2, 1, -1.\n*End Step\n"
    alone = run(BAR + buckle)[0].buckling_factors[0]
    assert run(BAR + step("*Cload", "2, 1, -1.5") + buckle)[1].buckling_factors == pytest.approx(
        [alone - 1.5]
    )


def grid(kind, counts, sizes, first=1, origin=0.0):
    """A block of C3D8I or a plate of S8R, with its nodes at the two ends in sets."""
    steps = 1 if kind == "C3D8I" else 2
    shape = np.multiply(counts, steps) + 1
    ids = first + np.arange(shape.prod()).reshape(shape)
    ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
    pattern = [(x, y, z) for z in (0, 1) for x, y in ring]
    if kind == "S8R":
        pattern = [(2 * x, 2 * y, 0) for x, y in ring] + [
            (1, 0, 0),
            (2, 1, 0),
            (1, 2, 0),
            (0, 1, 0),
        ]
    cells = [np.multiply(cell, steps) + pattern for cell in np.ndindex(*np.maximum(counts, 1))]
    used = sorted({tuple(index) for cell in cells for index in cell.tolist()})
    points = np.multiply(used, sizes) / np.maximum(shape - 1, 1) + [origin, 0, 0]
    lines = [
        "*NODE, NSET=ALL",
        *(f"{ids[index]}, {x}, {y}, {z}" for index, (x, y, z) in zip(used, points, strict=True)),
    ]
    lines += [f"*ELEMENT, TYPE={kind}, ELSET=E"]
    lines += [", ".join(map(str, [k, *ids[tuple(cell.T)]])) for k, cell in enumerate(cells, first)]
    for name, end in ((f"LEFT{first}", 0), (f"RIGHT{first}", -1)):
        lines += [f"*NSET, NSET={name}", *map(str, ids[end].ravel())]
    return "\n".join([*lines, ""])


ELASTIC = "*MATERIAL, NAME=M\n*ELASTIC\n1000., 0.2\n*DENSITY\n2.\n*EXPANSION\n1e-3\n"
LAYER = "*MATERIAL, NAME=M\n*ELASTIC, TYPE=ENGINEERING CONSTANTS\n4000., 1000., 900., .25, .2, .3, 500., 400.\n300.\n"
TURNED = "*ORIENTATION, NAME=O\n2., 1., 0., -1., 2., 0.\n"
BLOCK = grid("C3D8I", (4, 2, 2), (4, 1, 1)) + "*BOUNDARY\nLEFT1, 1, 3\n"
SOLID = "*SOLID SECTION, ELSET=E, MATERIAL=M\n"
STRIP = grid("S8R", (8, 2, 0), (4, 1, 0)) + "*BOUNDARY\nLEFT1, 1, 6\n"
THIN = "*SHELL SECTION, ELSET=E, MATERIAL=M\n0.05\n"
END_FACE = "*SURFACE, NAME=S\n13, S4\n14, S4\n15, S4\n16, S4\n"
COLD = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL, 10.\n"
AS_IN_CALCULIX = {
    "tie": BLOCK + grid("C3D8I", (2, 4, 4), (2, 1, 1), 101, 4.0) + ELASTIC + SOLID + END_FACE
    + "*SURFACE, NAME=N, TYPE=NODE\nLEFT101\n*TIE, NAME=T\nN, S\n" + step("*CLOAD", "RIGHT101, 3, 1."),
    "rigid body": BLOCK + ELASTIC + SOLID + "*NODE\n90, 5., 0., 0.\n91\n*RIGID BODY, NSET=RIGHT1, REF NODE=90, ROT NODE=91\n"
    + step("*CLOAD", "90, 3, 1.", "91, 3, 2."),
    "distributing": BLOCK + ELASTIC + SOLID + END_FACE
    + "*NODE\n90, 5., 0., 0.\n*COUPLING, REF NODE=90, SURFACE=S, CONSTRAINT NAME=C\n*DISTRIBUTING\n1, 6\n"
    + step("*CLOAD", "90, 3, 1."),
    "anisotropic solid": BLOCK + LAYER + TURNED + SOLID.replace("=M", "=M, ORIENTATION=O") + step("*CLOAD", "RIGHT1, 1, 1."),
    "centrifugal": BLOCK + ELASTIC + SOLID + step("*DLOAD", "E, CENTRIF, 3., -1., 0., 0., 0., .6, .8"),
    "varying material": BLOCK + "*MATERIAL, NAME=M\n*ELASTIC\n1000., .2, 0.\n500., .2, 100.\n*EXPANSION, ZERO=5.\n1e-3, 0.\n2e-3, 100.\n"
    + SOLID + COLD + step("*TEMPERATURE", "ALL, 60.", "*CLOAD", "RIGHT1, 3, .1"),
    "ply": STRIP + LAYER + TURNED + THIN.replace("=M", "=M, ORIENTATION=O") + step("*DLOAD", "E, P, 1e-4"),
    "gradient": STRIP + ELASTIC + THIN + COLD + step("*TEMPERATURE", "ALL, 20., 30."),
    "edges": STRIP + ELASTIC + THIN + "*SURFACE, NAME=S\n15, S4\n16, S4\n" + step("*DSLOAD", "S, P, 20.", "*DLOAD", "15, EDNOR2, -.2"),
    "pinned offset": STRIP.replace("LEFT1, 1, 6", "LEFT1, 1, 3\nRIGHT1, 1, 3") + ELASTIC + THIN.replace("=M", "=M, OFFSET=0.5")
    + step("*DLOAD", "E, P, 1e-4"),
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("name", AS_IN_CALCULIX)
def test_displacements_are_those_of_calculix(run, tmp_path, program, name):
    result = run(AS_IN_CALCULIX[name])[0]
    subprocess.run([program("ccx"), "deck"], cwd=tmp_path, capture_output=True, check=True)
    theirs = np.loadtxt(tmp_path / "deck.dat", skiprows=3)
    ours = dict(zip(result.structure.node_ids.tolist(), result.displacement, strict=True))
    assert np.array([ours[node] for node in theirs[:, 0]]) == pytest.approx(
        theirs[:, 1:], abs=0.03 * np.abs(theirs[:, 1:]).max()
    )


@pytest.mark.parametrize(
    ("load", "force"),
    [
        ("EDNOR, 3.", [-3, 0, 0]),
        ("EDSHR, 3.", [0, 3, 0]),
        ("EDTRA, 3.", [0, 0, -3]),
        ("EDLD, 5., 3., 0., 4.", [3, 0, 4]),
    ],
)
def test_edge_loads_have_the_directions_of_the_abaqus_manual(run, load, force):
    text = SHELL + STEEL + "*Surface, name=end\nplate, E2\n"
    result = run(text + step("*Boundary", "root, 1, 6", "*Dsload", f"end, {load}"))[0]
    assert result.solution.applied[:3] == pytest.approx(force)


def test_a_load_on_an_element_without_a_section_is_not_lost(run):
    text = (
        BAR
        + "*Node\n3, 11.\n4, 10., 1.\n*Element, type=S3, elset=lid\n2, 2, 3, 4\n*Rigid Body, elset=lid, ref node=2\n"
    )
    assert run(text + step("*Cload", "3, 1, 200."))[0].displacement[1, 0] == pytest.approx(1)
    with pytest.raises(InputError, match="element 2 is loaded, but has no section"):
        run(text + step("*Dload", "lid, P, 1."))


def test_buckling_modes_have_the_supports_of_load_case_two(run):
    def factor(*supports):
        text = BAR + "\n".join(["*Step\n*Buckle\n1", *supports, "*Cload\n2, 1, -1.\n*End Step\n"])
        return run(text)[0].buckling_factors[0]

    apart = factor(
        "*Boundary, op=NEW, load case=1\n1, 1, 6",
        "*Boundary, op=NEW, load case=2\n1, 1, 6\n2, 2, 3",
    )
    assert apart == pytest.approx(factor("*Boundary\n2, 2, 3"))
    assert apart > 4 * factor()


def test_a_note_says_that_pressure_follows_where_calculix_keeps_its_direction(run):
    text = BLOCK + ELASTIC + SOLID + END_FACE + "*STEP\n*BUCKLE\n1\n*DSLOAD\nS, P, 1.\n*END STEP\n"
    assert "pressure turns with its surface" in " ".join(run(text).notes)
