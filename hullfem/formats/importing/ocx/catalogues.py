"""The profiles and the materials of an OCX file, in the words of a model."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from hullfem.errors import InputError, located
from hullfem.formats.importing.draft import DERIVED, PUBLISHED, Draft
from hullfem.formats.importing.ocx.curves import UnsupportedError
from hullfem.formats.importing.ocx.document import Document, name_of, title
from hullfem.model.materials import catalogue
from hullfem.model.profiles import Profile

_LIGHTEST_STEEL = 5000
"""A material that is less dense than this, in kg/m³, is taken for aluminium."""


class Bar(NamedTuple):
    """A profile's designation, and the mark of where that is from."""

    designation: str
    mark: str = PUBLISHED


def _bar(document: Document, shape: Element) -> Bar:
    def mm(*keys: str) -> list[float]:
        return [round(1000 * document.quantity(shape, key), 2) for key in keys]

    match shape.tag:
        case "FlatBar":
            return Bar("FB{:g}x{:g}".format(*mm("Height", "Width")))
        case "BulbFlat":
            return Bar("HP{:g}x{:g}".format(*mm("Height", "WebThickness")))
        case "Tube":
            return Bar("TUBE{:g}x{:g}".format(*mm("Diameter", "Thickness")))
        case "LBar" | "TBar" | "IBar":
            height, width, web, flange = mm("Height", "Width", "WebThickness", "FlangeThickness")
            flanges = 2 if shape.tag == "IBar" else 1
            web_words = f"{shape.tag[0]}{height - flanges * flange:g}x{web:g}"
            return Bar("+".join([web_words] + flanges * [f"{width:g}x{flange:g}"]))
        case "RectangularTube":
            height, width, wall = mm("Height", "Width", "Thickness")
            return Bar(
                f"I{height - 2 * wall:g}x{2 * wall:g}+{width:g}x{wall:g}+{width:g}x{wall:g}",
                f"{DERIVED}: a rectangular tube as an I, which is softer sideways and in torsion",
            )
    raise UnsupportedError(f"profile is a {shape.tag}")


def bar_of(document: Document, section: Element) -> Bar:
    """The profile of a BarSection."""
    shape = next((each for each in section if each.tag != "Description"), section)
    with located(title(section)):
        bar = _bar(document, shape)
    try:
        Profile.parse(bar.designation)
    except InputError:
        raise UnsupportedError(f"profile {bar.designation} has impossible sizes") from None
    return bar


class Materials:
    """Names the materials that parts refer to, and writes those that were used."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._used: dict[str, Element] = {}
        self._weightless: set[str] = set()

    def name(self, reference: Element) -> str:
        """The name in the model of the material that an element refers to."""
        material = self._document.target(reference)
        name = name_of(material)
        if self._used.setdefault(name, material) is not material:
            name = f"{name} ({material.get('id')})"
            self._used[name] = material
        return name

    def weightless(self, name: str) -> str:
        """The name of a material's twin without mass, for metal that is counted elsewhere."""
        twin = f"{name}, weighed with its stiffener"
        self._used[twin] = self._used[name]
        self._weightless.add(twin)
        return twin

    def density(self, name: str) -> float:
        """The density of a material that has been named, in kg/m³."""
        with located(title(self._used[name])):
            return self._document.quantity(self._used[name], "Density")

    def write(self, draft: Draft) -> None:
        """Add a [[material]] for each one that has been named."""
        for name, material in self._used.items():
            density = self.density(name)
            with located(title(material)):
                yield_mpa = self._document.quantity(material, "YieldStress") / 1e6
                modulus_gpa = self._document.quantity(material, "YoungsModulus") / 1e9
                poisson = self._document.stated(material, "PoissonRatio")
            kind = "steel" if density > _LIGHTEST_STEEL else "aluminium"
            draft.table("[[material]]")
            draft.put(name=name)
            draft.put(f"{DERIVED}: from its density", kind=kind)
            draft.put(PUBLISHED, yield_mpa=yield_mpa, modulus_gpa=modulus_gpa)
            if name in self._weightless:
                draft.put(f"{DERIVED}: so that a web is not weighed twice", density_kg_m3=0)
            else:
                draft.put(PUBLISHED, density_kg_m3=density)
            if poisson:
                draft.put(PUBLISHED, poisson=poisson)
            if kind == "aluminium":
                draft.account.doubts.append(
                    f'OCX does not say how weak "{name}" is beside a weld. Add "welded_yield_mpa".'
                )
                continue
            steels = [each for each in catalogue().values() if each.kind == kind]
            if same := [each for each in steels if abs(each.yield_mpa - yield_mpa) < 1]:
                draft.put(f"{DERIVED}: as {same[0].name}, of the same strength", f1=same[0].f1)
