"""Writes the oracles' part of docs/performance.md: method_page.py MEASURE_PROGRAM DOCS_FOLDER."""
import json
import platform
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

Run = dict[str, Any]

LABELS = {"default": "the default booster", "printed": "Algorithm 3 as printed, `electrical`"}
COLUMNS = {
    "α": "alpha",
    "measured α": "measured_alpha",
    "printed rounds": "printed_rounds",
    "rounds": "rounds",
    "solve, ms": "ms",
    "build, ms": "build_ms",
}


def figure(value: float) -> str:
    """Three significant digits, or a power of ten where they would not fit a column."""
    if value >= 1e6:
        return f"{value:.1e}".replace("e+0", "e").replace("e+", "e")
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def cell(runs: list[Run], field: str) -> str:
    if field not in runs[0]:
        return ""
    values = [run[field] for run in runs]
    text = figure(statistics.median(values))
    if field in ("rounds", "ms") and not all(run["certified"] for run in runs):
        return f"over {text}"
    return f"{text} ({figure(max(values))})" if field == "rounds" and len(runs) > 1 else text


def row(cells: list[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def table(runs: list[Run]) -> str:
    lines = [row(["oracle", *COLUMNS]), row(["---"] + ["---:"] * len(COLUMNS))]
    for name in dict.fromkeys(run["name"] for run in runs):
        own = [run for run in runs if run["name"] == name]
        label = LABELS.get(name, f"`{name}`")
        handed_over = sum("+" in run["ran"] for run in own)
        if handed_over:
            label += f" (the simplex finished {handed_over} of {len(own)})"
        lines.append(row([label] + [cell(own, field) for field in COLUMNS.values()]))
    return "\n".join(lines)


def plot(runs: list[Run], path: Path) -> None:
    page = Figure(figsize=(8, 4.2), layout="constrained")
    axes = page.subplots()
    for run in runs:
        rounds, gaps = zip(*run["trace"])
        default = run["name"] == "default"
        # A gap of 0 has no place on a logarithmic axis.
        axes.plot(rounds, [max(gap, 1e-3) for gap in gaps], marker=".",
                  label="default booster" if default else f"mw, {run['name']}",
                  color="black" if default else None, linewidth=2.2 if default else 1.3)
    axes.axhline(0.01, color="grey", linestyle="--", linewidth=0.8)
    axes.set(xscale="log", yscale="log", xlabel="rounds (calls of the oracle)",
             ylabel="certified gap", title="32 × 32 grid, random costs, demand at every node")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}%"))
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    page.savefig(path, dpi=110, metadata={"Software": None})


def processor() -> str:
    named = re.search(r"^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return named.group(1) if named else platform.machine()


def replace_part(page: str, name: str, text: str) -> str:
    begin, end = f"<!-- generated: {name} -->", "<!-- end -->"
    before, rest = page.split(begin)
    return f"{before}{begin}\n{text}\n{rest[rest.index(end):]}"


def main(program: str, docs: Path) -> None:
    output = subprocess.run([program], check=True, stdout=subprocess.PIPE, text=True).stdout
    runs = [json.loads(line) for line in output.splitlines()]
    page = (docs / "performance.md").read_text(encoding="utf-8")
    for name in ("small", "grid"):
        page = replace_part(page, name, table([run for run in runs if run["set"] == name]))
    page = replace_part(page, "processor", f"Times are processor time on one core: {processor()}.")
    plot([run for run in runs if run["set"] == "grid"], docs / "convergence.png")
    (docs / "performance.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
