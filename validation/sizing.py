"""Two sizing studies, repeated: Ahlström and Kilsmark's (2015) and Niclasen's (2015)."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import hullfem
from validation.mechanism import ROOT, Table, judge, references


def sized(name: str) -> hullfem.Sized:
    """Each model that it writes is judged afresh."""
    with TemporaryDirectory() as folder:
        found = hullfem.size(ROOT / "models" / name, out=Path(folder, name))
        for path in found.files:
            assert hullfem.scantlings(path).passed, path.name
    return found


def ferry() -> dict[str, float]:
    masses = sized("ferry-midship.toml").masses
    theirs = hullfem.run(ROOT / "models/ferry-frame.toml", case="beams").weights
    steel, aluminium = (sum(each.mass for each in theirs[name]) for name in ("steel", "aluminium"))
    return {
        "ferry.theirs": steel / aluminium,
        "ferry": masses["steel"] / masses["aluminium"],
        "ferry.ice": masses["steel, ice"] / masses["aluminium, ice"],
    }


def bottoms() -> dict[str, float]:
    """Per square metre. He counts a frame and a girder for each bay, and our model has none at its edges."""
    found, values = sized("four-bottoms.toml"), dict[str, float]()
    for name, model in found.models.items():
        counts = {"frame": len(model.frames[0].at_m), "girder": len(model.girders[0].y_m)}
        masses = {
            str(row["member"]): float(row["mass_t"] or 0)
            for row in found.table.records()
            if row["variant"] == name
        }
        values[name] = (
            1e3 * sum(m * (1 + 1 / counts[k] if k in counts else 1) for k, m in masses.items()) / 12
        )
        values[f"{name}.plate"] = model.strakes[0].thickness_mm
    return values


def tables() -> Iterator[Table]:
    yield judge("sizing", references("sizing"), {"hullfem": ferry() | bottoms()}, as_ratio=True)
