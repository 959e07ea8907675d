from hullfem.assessment.panel_buckling.choice import RULES
from hullfem.rules.buckling import Loading, Panel


def test_an_outstand_fails_rp_c201_under_the_load_at_which_it_collapses():
    """The plate and its 76 MPa are those of "Free edge 0" in docs/collapse-validation.md."""
    outstand = Panel(1.9, 0.8, 0.0182, 355e6, free_sides=1)
    usages = RULES["dnv-rp-c201"].plate(outstand, Loading(along=-76e6))
    assert usages["plate buckling"] < 1 < max(usages.values())
