#!/usr/bin/python3
"""Measures the figures of docs/performance.md, and prints them as Markdown. Run nothing else meanwhile.

The peers need Debian's python3-dolfinx and python3-scipy, and libopenblas0-pthread so that MUMPS is not slowed by the
reference BLAS; DEDALUS_PYTHON names a Python with Dedalus 3. The runs on two ranks need MPICH.
"""
import argparse
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Callable

from races import races
from tables import header, row
from timing import ROOT, Answer, execute, ours, peer, side_by_side

HINGED, CLAMPED, PATTERN = (f"benchmarks/{name}" for name in ("hinged", "clamped", "swift-hohenberg"))
WRITTEN = "benchmarks/race-crystal"
TINY, TINY_LABEL, TINY_SETTINGS = "paper/biharmonic-1d", "1D, 40 cells, 100 steps", ["mesh.degree=2", "mesh.cells=40", "time.step=0.01"]

# From an independent implementation with assembled matrices.
ANSWERS = {HINGED: Answer("l2_error", 1.7593e-7, 0.01), CLAMPED: Answer("l2_error", 1.2021e-7, 0.01), PATTERN: Answer("l2_norm", 35.0296522669, 1e-8)}
RESOLVED_IN_SPACE = Answer("l2_norm", 35.0297731, 1e-5)

# From independent spectral solvers.
WRITTEN_NORMS = {
    "kuramoto-sivashinsky": 4.994569709, "falling-film": 10.79742552, "dewetting": 4.160597565, "flame-front": 225.9614328, "phase-field-crystal": 16.15384441,
    "ohta-kawasaki": 17.12113011, "degenerate-mobility": 13.43377021, "epitaxy": 2.75108132, "ostwald-ripening": 104.1936359,
}


def error_below(bound: float) -> Answer:
    return Answer("l2_error", bound / 2, 1)


def dolfinx(program: Path) -> None:
    header("case", "MixedDg", "DOLFINx", "faster by", "smaller by", "our answer", "its answer")
    for case, steps, answer in ((HINGED, "200 0.0005", error_below(7e-7)), (CLAMPED, "200 0.0005", error_below(1.2e-6)), (PATTERN, "100 0.1", RESOLVED_IN_SPACE)):
        name = Path(case).name
        peer("dolfinx", f"{name} 4 3 1 {steps.split()[1]}", [])
        own, other = side_by_side(partial(ours, program, case, [ANSWERS[case]]), partial(peer, "dolfinx", f"{name} 128 3 {steps}", [answer]))
        row(name, *(f"{run.seconds:.2f} s, {run.peak_bytes / 1e6:.0f} MB" for run in (own, other)),
            f"{other.seconds / own.seconds:.0f}×", f"{other.peak_bytes / own.peak_bytes:.1f}×", f"{own.answer:.8g}", f"{other.answer:.8g}")


def cores(program: Path) -> None:
    header("case", "one core", "two threads", "of the steps alone", "two ranks", "of the steps alone")
    for case, answer in ((HINGED, error_below(2e-7)), (CLAMPED, error_below(2e-7)), (PATTERN, RESOLVED_IN_SPACE)):
        run = partial(ours, program, case, [answer], ["mesh.cells=256"])
        one, *others = side_by_side(run, partial(run, 2), partial(run, 2, ["mpiexec.mpich", "-bind-to", "core", "-n", "2"]))
        gains = [gain for two in others for gain in (one.seconds / two.seconds, one.step_nanoseconds / two.step_nanoseconds)]
        row(Path(case).name, f"{one.seconds:.2f} s", *(f"{gain:.2f}×" for gain in gains))
    run = partial(ours, program, TINY, [error_below(1e-4)], TINY_SETTINGS)
    one, two = side_by_side(run, partial(run, 2))
    row(TINY_LABEL, f"{one.seconds:.2f} s", f"{one.seconds / two.seconds:.2f}×", "", "", "")


def sizes(program: Path) -> None:
    """A pattern must have on every mesh the norm that the usual one gives."""
    header("case", "steps", "128²", "400²", "1280²", "bytes per unknown")
    for case, step, steps in ((HINGED, 5e-4, 200), (CLAMPED, 5e-4, 200), (PATTERN, 0.1, 20), (WRITTEN, 0.1, 20)):
        settings = ["mesh.degree=3", f"time.step={step}", f"time.end={steps * step}"]
        answer = error_below(2e-7) if case in (HINGED, CLAMPED) else Answer("l2_norm", ours(program, case, [], [*settings, "mesh.cells=128"]).answer, 1e-4)
        timings = side_by_side(*(partial(ours, program, case, [answer], [*settings, f"mesh.cells={cells}"]) for cells in (128, 400, 1280)))
        row(Path(case).name, steps, *(f"{run.step_nanoseconds:.3g}" for run in timings), f"{timings[-1].peak_bytes / timings[-1].unknowns:.0f}")


def builds(program: Path) -> None:
    portable = ROOT / "artifacts/benchmark/portable"
    options = ["-c", "Release", "-v", "quiet", "--disable-build-servers", "-o", str(portable)]
    subprocess.run(["dotnet", "publish", str(ROOT / "src/MixedDg.Cli"), *options], check=True, stdout=sys.stderr)
    header("case", "the tool", "a published folder")
    for label, case, answer, settings in ((TINY_LABEL, TINY, error_below(1e-4), TINY_SETTINGS), ("swift-hohenberg", PATTERN, ANSWERS[PATTERN], [])):
        timings = side_by_side(*(partial(ours, each, case, [answer], settings) for each in (program, portable / "mixeddg")))
        row(label, *(f"{run.seconds:.2f} s" for run in timings))


def cliffs(program: Path) -> None:
    box = ["domain.z=[0, '2*pi']", "mesh.cells=16", "solution.exact=cos(5*t)*(sin(x)*sin(y)*sin(z))^2"]
    graded = [f"mesh.grading.{axis}=s + 0.3*s*(1 - s)" for axis in "xy"]
    header("variant", "of", "ns per unknown and step", "the benchmark's", "ratio")
    for label, case, answer, settings in (
        ("3D, 16³ cells, clamped all round", CLAMPED, error_below(1e-2), box),
        ("both axes graded", PATTERN, Answer("l2_norm", RESOLVED_IN_SPACE.value, 1e-4), graded),
        ("a source and wall data that do not separate", HINGED, error_below(1e-4), ["solution.exact=sin(x)*sin(y)*exp(-t*x*y/4)"]),
        ("127² cells, a prime", PATTERN, RESOLVED_IN_SPACE, ["mesh.cells=127"]),
    ):
        variant, plain = side_by_side(partial(ours, program, case, [answer], settings), partial(ours, program, case, [ANSWERS[case]]))
        row(label, Path(case).name, f"{variant.step_nanoseconds:.3g}", f"{plain.step_nanoseconds:.3g}", f"{variant.step_nanoseconds / plain.step_nanoseconds:.1f}")


def written(program: Path) -> None:
    header("example", "unknowns", "steps", "time", "error in the norm")
    for name, norm in WRITTEN_NORMS.items():
        (run,) = side_by_side(partial(ours, program, f"examples/{name}", [Answer("l2_norm", norm, 1e-4 if name == "ostwald-ripening" else 1e-5)]))
        row(f"`{name}`", f"{run.unknowns:,}", run.steps, f"{run.seconds:.2g} s", f"{abs(run.answer / norm - 1):.0e}")


def library(name: str, core_count: int) -> Callable[[Path], None]:
    def measure(_: Path) -> None:
        subprocess.run(["dotnet", "build", str(ROOT / "tests/MixedDg.Benchmarks"), "-c", "Release", "-v", "quiet"], check=True, stdout=subprocess.DEVNULL)
        print(execute(["dotnet", str(ROOT / "tests/MixedDg.Benchmarks/bin/Release/net10.0/MixedDg.Benchmarks.dll"), name], core_count)[1])
    return measure


def main() -> None:
    sections = {section.__name__: section for section in (races, dolfinx, builds, cores, sizes, cliffs, written)}
    measures = {**sections, "operator": library("operator", 1), "scaling": library("scaling", 2)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(measures)}; all by default")
    parser.add_argument("--program", type=Path, help="an installed mixeddg; by default this checkout's tool is installed")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(measures):
        parser.error(f"no section is called {min(unknown)}")
    program = arguments.program or ROOT / "artifacts/benchmark/tool/mixeddg"
    if not arguments.program:
        subprocess.run([ROOT / "scripts/install-tool.sh", program.parent], check=True, stdout=sys.stderr)
    for name in arguments.sections or measures:
        print(f"\n## {name}\n")
        measures[name](program)


if __name__ == "__main__":
    main()
