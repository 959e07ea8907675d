"""References as data, and how a computed value is judged against one."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import hullfem

ROOT = Path(__file__).parent.parent
Status = Literal["reproduced", "known slip", "comparison only"]


@dataclass(frozen=True)
class Reference:
    """A published value. A known slip is tested against `corrected`; a comparison is not tested,
    and its tolerance is only an aim."""

    key: str
    quantity: str
    source: str
    printed: float
    tolerance: float
    table: str = ""
    status: Status = "reproduced"
    corrected: float | None = None
    note: str = ""
    mesh: str = ""

    def __post_init__(self) -> None:
        if self.status not in ("reproduced", "known slip", "comparison only"):
            raise ValueError(f"{self.key}: unknown status {self.status!r}")
        if (self.status == "known slip") != (self.corrected is not None):
            raise ValueError(f"{self.key}: a known slip, and nothing else, has a corrected value")

    @property
    def target(self) -> float:
        return self.printed if self.corrected is None else self.corrected

    def error(self, value: float) -> float:
        return value / self.target - 1

    def is_near(self, value: float) -> bool:
        return abs(self.error(value)) <= self.tolerance

    def fails(self, value: float) -> bool:
        return self.status != "comparison only" and not self.is_near(value)


def references(name: str) -> list[Reference]:
    """Read references/NAME.toml. A [[group]] gives defaults to the entries of its `values`."""
    data = tomllib.loads((ROOT / "validation/references" / f"{name}.toml").read_text("utf-8"))
    found = []
    for group in data["group"]:
        for key, entry in group.pop("values").items():
            found.append(Reference(key=key, **(group | entry)))
    return found


@dataclass(frozen=True)
class Table:
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    failures: Sequence[str] = ()

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return "".join("| " + " | ".join(line) + " |\n" for line in lines)

    def text(self) -> str:
        return repr(
            hullfem.Table(
                self.name, [f"c{k}" for k in range(len(self.header))], self.rows, self.header
            )
        )


def judge(
    name: str,
    listed: Sequence[Reference],
    columns: Mapping[str, Mapping[str, float]],
    as_ratio: bool = False,
) -> Table:
    """Each reference beside its value in every column, with the error or the ratio.

    If the references name their meshes, each row states its tolerance and its mesh.
    """
    has_meshes = any(reference.mesh for reference in listed)

    def compared(reference: Reference, value: float) -> str:
        error = reference.error(value)
        return f"{1 + error:.2f}" if as_ratio else f"{round(100 * error, 2) + 0.0:+.2f} %"

    rows, failures = [], []
    for reference in listed:
        values = [column.get(reference.key) for column in columns.values()]
        found = [value for value in values if value is not None]
        status: str = reference.status
        if not found or any(map(reference.fails, found)):
            failures.append(reference.key)
            status = "FAILS"
        elif not all(map(reference.is_near, found)):
            status += f", beyond {100 * reference.tolerance:g} %"
        printed = f"{reference.printed:g}"
        if reference.corrected is not None:
            printed += f", corrected {reference.corrected:g}"
        cells = []
        for value in values:
            cells += (
                ["", ""]
                if value is None
                else [
                    f"{value:.4g}" if abs(value) < 1e3 else f"{value:.0f}",
                    compared(reference, value),
                ]
            )
        source = ", ".join(filter(None, [reference.source, reference.table]))
        remark = ". ".join(filter(None, [status, reference.note]))
        if has_meshes:
            cells = [f"{100 * reference.tolerance:g} %", reference.mesh or "none", *cells]
        rows.append([reference.quantity, source, printed, *cells, remark])
    titles = [title for column in columns for title in (column, "Ratio" if as_ratio else "Error")]
    if has_meshes:
        titles = ["Tolerance", "Mesh", *titles]
    return Table(name, ["Quantity", "Source", "Reference", *titles, "Status"], rows, failures)


def _printed(text: str, margin: float, **fields: str) -> Reference:
    """From digits as printed, or "printed>corrected". It may be off by its last digit."""
    printed, _, corrected = text.partition(">")
    step = 10.0 ** -len((corrected or printed).partition(".")[2])
    tolerance = max(margin, 1.001 * step / abs(float(corrected or printed)))
    status: Status = "known slip" if corrected else "reproduced"
    fixed = float(corrected) if corrected else None
    return Reference(
        printed=float(printed), tolerance=tolerance, status=status, corrected=fixed, **fields
    )


def judge_series(name: str, values: Mapping[str, Sequence[float]]) -> tuple[Table, list[Reference]]:
    """For references/NAME.toml, whose entries are rows of printed numbers, each under its quantity."""
    data = tomllib.loads((ROOT / "validation/references" / f"{name}.toml").read_text("utf-8"))
    rows, failures, every = [], [], []
    for group in data["group"]:
        for quantity, texts in group["values"].items():
            fields = {"key": quantity, "quantity": quantity, "source": data["source"]}
            listed = [_printed(text, group.get("margin", 0), **fields) for text in texts.split()]
            pairs = list(zip(listed, values[quantity], strict=True))
            failed = any(each.fails(value) for each, value in pairs)
            failures += [quantity] * failed
            every += listed
            status = "FAILS" if failed else "known slip" if ">" in texts else "reproduced"
            ours = ", ".join(
                f"{v:.4g}" if 1e-3 < abs(v) < 1e3 else f"{v:.5g}" if abs(v) < 1 else f"{v:.0f}"
                for _, v in pairs
            )
            rows.append(
                [
                    quantity,
                    group["table"],
                    ", ".join(texts.split()).replace(">", " → "),
                    ours,
                    status,
                ]
            )
    return Table(
        name, ["Quantity", "Where", "Printed → corrected", "hullfem", "Status"], rows, failures
    ), every


def write_table(table: Table, docs: Path = ROOT / "docs") -> Path:
    """Replace the text between the table's markers, on whichever page has them."""
    pattern = re.compile(f"(<!-- table {re.escape(table.name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in sorted(docs.glob("*.md")):
        text, count = pattern.subn(
            lambda m: m[1] + table.markdown() + m[2], page.read_text("utf-8")
        )
        if count:
            page.write_text(text, "utf-8")
            return page
    raise LookupError(f"no page in {docs} has the marker <!-- table {table.name} -->")
