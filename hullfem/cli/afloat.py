"""The commands for intact stability and for planing."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import hullfem
from hullfem.cli.options import (
    Csv,
    Drawing,
    ModelFile,
    OneVariant,
    Settings,
    Strict,
    app,
    parsed,
    warn,
)
from hullfem.cli.terminal import say, show
from hullfem.errors import InputError

Condition = Annotated[str | None, Option(help="The name of a loading condition.")]
_SHOWN_STEP_DEG = 5


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f'{flag} is "{text}". Give numbers with commas between them.') from None


@app.command()
def stability(
    file: ModelFile,
    condition: Condition = None,
    watertight_to_m: Annotated[
        float | None,
        Option(help="All that is enclosed below this z counts; by default no deckhouse does."),
    ] = None,
    flooding_point: Annotated[
        list[str] | None,
        Option(metavar="X,Y,Z", help="An opening that cannot be closed; may be repeated."),
    ] = None,
    flooding_angle_deg: Annotated[
        float | None, Option(help="A heel at which water gets in.")
    ] = None,
    wind_pressure_pa: Annotated[float, Option(help="That of the steady wind.")] = 504.0,
    wind_area_m2: Annotated[
        float | None, Option(help="The lateral area above the water; by default the model's.")
    ] = None,
    wind_centre_m: Annotated[float | None, Option(help="The z of that area's centre.")] = None,
    bilge_keel_area_m2: Annotated[float, Option(help="Of all bilge keels together.")] = 0.0,
    sharp_bilges: Annotated[
        bool, Option("--sharp-bilges", help="The bilges are hard chines.")
    ] = False,
    variant: OneVariant = None,
    settings: Settings = None,
    drawing: Drawing = None,
    csv: Csv = None,
    strict: Strict = False,
) -> None:
    """Find the GZ curve of a loading condition, and judge it by the IMO's intact criteria."""
    found = hullfem.stability(
        file,
        condition=condition,
        watertight_to_m=watertight_to_m,
        flooding_points_m=[_numbers("--flooding-point", text) for text in flooding_point or ()],
        flooding_angle_deg=flooding_angle_deg,
        wind_pressure_pa=wind_pressure_pa,
        wind_area_m2=wind_area_m2,
        wind_centre_m=wind_centre_m,
        bilge_keel_area_m2=bilge_keel_area_m2,
        sharp_bilges=sharp_bilges,
        variant=variant,
        changes=parsed(settings),
    )
    show(found.particulars, found.table(_SHOWN_STEP_DEG), found.criteria_table())
    for note in found.notes:
        say(f"Note: {note}")
    met = sum(each.passed for each in found.criteria)
    say(
        f"{found.verdict.upper()}: {met} of {len(found.criteria)} criteria are met.",
        "bold" if found.passed else "bold red",
    )
    say("Not judged:")
    for line in found.not_judged:
        say(f"  {line}")
    if csv:
        found.table().save(csv)
    if drawing:
        hullfem.diagram(found).save(drawing)
    if strict and not found.passed:
        raise typer.Exit(1)


@app.command()
def planing(
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", help="A model (.toml), for what no flag gives.")
    ] = None,
    speed_kn: Annotated[
        list[str] | None, Option(metavar="KNOTS", help="One speed or several, as in 20,25,30.")
    ] = None,
    mass_t: Annotated[float | None, Option(help="The displacement.")] = None,
    beam_m: Annotated[float | None, Option(help="The breadth between the chines.")] = None,
    deadrise_deg: Annotated[float | None, Option(help="At the centre of gravity.")] = None,
    lcg_m: Annotated[float | None, Option(help="Centre of gravity ahead of the transom.")] = None,
    vcg_m: Annotated[float | None, Option(help="Centre of gravity above the keel.")] = None,
    length_m: Annotated[float | None, Option(help="The length of the hull.")] = None,
    wave_height_m: Annotated[
        float | None, Option(help="The significant height of head seas, for the impacts.")
    ] = None,
    thrust_angle_deg: Annotated[
        float | None, Option(help="How far the thrust points above the keel; by default 0.")
    ] = None,
    thrust_arm_m: Annotated[
        float | None, Option(help="How far it passes below the centre of gravity; by default 0.")
    ] = None,
    roughness_mm: Annotated[float | None, Option(help="Of the bottom; by default 0.15.")] = None,
    density_kg_m3: Annotated[float | None, Option(help="Of the water; by default 1025.")] = None,
    viscosity_m2_s: Annotated[float | None, Option(help="Kinematic; by default 1.19e-6.")] = None,
    condition: Condition = None,
    variant: OneVariant = None,
    settings: Settings = None,
    csv: Csv = None,
) -> None:
    """Find a planing craft's trim, resistance and impact acceleration, by Savitsky's method."""
    found = hullfem.planing(
        file,
        speeds_kn=[knots for text in speed_kn or () for knots in _numbers("--speed-kn", text)],
        mass_t=mass_t,
        beam_m=beam_m,
        deadrise_deg=deadrise_deg,
        lcg_m=lcg_m,
        vcg_m=vcg_m,
        length_m=length_m,
        wave_height_m=wave_height_m,
        thrust_angle_deg=thrust_angle_deg,
        thrust_arm_m=thrust_arm_m,
        roughness_mm=roughness_mm,
        density_kg_m3=density_kg_m3,
        viscosity_m2_s=viscosity_m2_s,
        condition=condition,
        variant=variant,
        changes=parsed(settings),
    )
    show(found.particulars, found.table)
    for doubt in found.doubts:
        warn(doubt)
    if all(row["impact_at_centre_g"] is None for row in found.table.records()):
        say("Note: For the impact accelerations, give --wave-height-m.")
    say("Not included: air, spray, appendages, flaps, resistance in waves, and porpoising.")
    if csv:
        found.table.save(csv)
