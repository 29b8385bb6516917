#!/usr/bin/python3
"""Measures the figures of docs/performance.md, and prints them as Markdown. Run nothing else meanwhile.

The peers need Debian's python3-dolfinx and python3-scipy, and libopenblas0-pthread so that MUMPS is not slowed by the
reference BLAS. The runs on two ranks need MPICH.
"""
import argparse
import math
import subprocess
import sys
from pathlib import Path
from typing import Callable, Sequence

from timing import ROOT, Answer, Timing, execute, median, ours, peer

HINGED, CLAMPED, PATTERN = (f"benchmarks/{name}" for name in ("hinged", "clamped", "swift-hohenberg"))

# From an independent implementation with assembled matrices.
ANSWERS = {HINGED: Answer("l2_error", 1.7593e-7, 0.01), CLAMPED: Answer("l2_error", 1.2021e-7, 0.01), PATTERN: Answer("l2_norm", 35.0296522669, 1e-8)}
RESOLVED_IN_SPACE = Answer("l2_norm", 35.0297731, 1e-5)

# The limit in space and time, by etdrk4 at degree 8 and by extrapolating the cosine-transform solver in the step.
RESOLVED = Answer("l2_norm", 35.0293098, 1e-5)


def error_below(bound: float) -> Answer:
    return Answer("l2_error", bound / 2, 1)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def compare(label: str, own: Timing, other: Timing) -> None:
    row(label, f"{own.seconds:.2f} s, {own.peak_bytes / 1e6:.0f} MB", f"{other.seconds:.2f} s, {other.peak_bytes / 1e6:.0f} MB",
        f"{other.seconds / own.seconds:.1f}×", f"{other.peak_bytes / own.peak_bytes:.1f}×", f"{own.answer:.8g}", f"{other.answer:.8g}")


def peers(program: Path) -> None:
    header("case and peer", "MixedDg", "peer", "faster by", "smaller by", "our answer", "the peer's")
    for case, steps, answer in ((HINGED, "200 0.0005", error_below(7e-7)), (CLAMPED, "200 0.0005", error_below(1.2e-6)), (PATTERN, "100 0.1", RESOLVED_IN_SPACE)):
        name = Path(case).name
        peer("dolfinx", f"{name} 128 3 1 {steps.split()[1]}", None)
        own = median(lambda: ours(program, case, ANSWERS[case]))
        compare(f"{name}, DOLFINx", own, median(lambda: peer("dolfinx", f"{name} 128 3 {steps}", answer)))
    for points in (512, 96):
        own = median(lambda: ours(program, PATTERN, ANSWERS[PATTERN]))
        compare(f"swift-hohenberg, cosine transforms at {points}²", own, median(lambda: peer("spectral", f"{points} 100 0.1", RESOLVED_IN_SPACE)))


def accuracy(program: Path) -> None:
    """Each side's cheapest setting that stays within 1e-5 when either the mesh or the step is refined, so that no two errors cancel."""
    def own(cells: int, steps: int) -> Timing:
        return ours(program, PATTERN, RESOLVED, ["time.scheme=etdrk4", "mesh.flux=penalty", "mesh.degree=8", f"mesh.cells={cells}", f"time.step={10 / steps}"])

    def other(points: int, steps: int) -> Timing:
        return peer("spectral", f"{points} {steps} {10 / steps}", RESOLVED)

    for run, size, steps in ((own, 24, 25), (other, 100, 130)):
        run(2 * size, steps)
        run(size, 4 * steps)
    header("case and peer", "MixedDg", "peer", "faster by", "smaller by", "our answer", "the peer's")
    compare("swift-hohenberg to 1e-5, cosine transforms", median(lambda: own(24, 25)), median(lambda: other(100, 130)))


def small(program: Path) -> None:
    header("run", "seconds")
    settings = ["mesh.degree=2", "mesh.cells=40", "time.step=0.01"]
    row("1D biharmonic, k = 2, 40 cells, 100 steps", f"{median(lambda: ours(program, 'paper/biharmonic-1d', error_below(1e-4), settings)).seconds:.3f}")


def sizes(program: Path) -> None:
    header("case", "cells", "set-up, s", "step, ms", "ns per unknown and step", "bytes per unknown")
    for case, answer in ((HINGED, error_below(2e-7)), (CLAMPED, error_below(2e-7)), (PATTERN, RESOLVED_IN_SPACE)):
        for cells in (128, 256, 512, 1024):
            run = median(lambda: ours(program, case, answer, [f"mesh.cells={cells}"]))
            row(Path(case).name, f"{cells}²", f"{run.phases['setup']:.2f}", f"{run.step_nanoseconds * run.unknowns / 1e6:.3g}",
                f"{run.step_nanoseconds:.3g}", f"{run.peak_bytes / run.unknowns:.0f}")


def ranks(program: Path) -> None:
    header("case", "solver", "1 rank", "2 ranks", "speed-up", "of the steps alone")
    for method in ("auto", "cg"):
        settings = ["mesh.cells=512", f"solver.method={method}"]
        one, two = (median(lambda: ours(program, PATTERN, RESOLVED_IN_SPACE, settings, ["mpiexec.mpich", "-bind-to", "core", "-n", str(count)], 2)) for count in (1, 2))
        row("swift-hohenberg, 512²", f"`{method}`", f"{one.seconds:.1f} s", f"{two.seconds:.1f} s",
            f"{one.seconds / two.seconds:.2f}×", f"{one.step_nanoseconds / two.step_nanoseconds:.2f}×")


def variants(program: Path) -> None:
    box = ["domain.z=[0, '2*pi']", "mesh.cells=16"]
    entangled = ["solution.exact=sin(x)*sin(y)*exp(-t*x*y/4)"]
    graded = [f"mesh.grading.{axis}=s + 0.3*s*(1 - s)" for axis in "xy"]
    cases: list[tuple[str, list[tuple[str, Answer, Sequence[str]]]]] = [
        ("as shipped", [(case, answer, []) for case, answer in ANSWERS.items()]),
        ("a source and wall data that do not separate", [(case, error_below(1e-4), entangled) for case in (HINGED, CLAMPED)]),
    ]
    for label, settings, error, tolerance in (
        ("127² cells, a prime", ["mesh.cells=127"], 2e-7, 1e-5),
        ("both axes graded", graded, 5e-7, 1e-4),
        ("k = 1, 256² cells", ["mesh.degree=1", "mesh.cells=256", "mesh.flux=penalty"], 1e-2, 5e-2),
        ("k = 6, 72² cells", ["mesh.degree=6", "mesh.cells=72"], 2e-7, 1e-6),
    ):
        cases.append((label, [(HINGED, error_below(error), settings), (CLAMPED, error_below(error), settings),
                              (PATTERN, Answer("l2_norm", RESOLVED_IN_SPACE.value, tolerance), settings)]))

    # A pattern that does not vary in z has the norm of the plane one, times the root of the depth.
    cases.append(("3D", [
        (HINGED, error_below(1e-3), [*box, "solution.exact=cos(5*t)*sin(x)*sin(y)*sin(z)"]),
        (CLAMPED, error_below(1e-2), [*box, "solution.exact=cos(5*t)*(sin(x)*sin(y)*sin(z))^2"]),
        (PATTERN, Answer("l2_norm", RESOLVED_IN_SPACE.value * math.sqrt(12.5), 1e-3), ["domain.z=[0, 12.5]", "mesh.cells=[64, 64, 8]"]),
    ]))
    header("variant", "hinged", "clamped", "swift-hohenberg")
    for label, runs in cases:
        timings = [median(lambda: ours(program, case, answer, settings)) for case, answer, settings in runs]
        row(label, *(f"{timing.seconds:.2f} s, {timing.step_nanoseconds:.3g} ns" for timing in timings), *[""] * (3 - len(runs)))


def library(name: str) -> Callable[[Path], None]:
    def measure(_: Path) -> None:
        subprocess.run(["dotnet", "build", str(ROOT / "tests/MixedDg.Benchmarks"), "-c", "Release", "-v", "quiet"], check=True, stdout=subprocess.DEVNULL)
        print(execute(["dotnet", str(ROOT / "tests/MixedDg.Benchmarks/bin/Release/net10.0/MixedDg.Benchmarks.dll"), name])[1])
    return measure


def main() -> None:
    sections = {section.__name__: section for section in (peers, accuracy, small, sizes, ranks, variants)}
    measures = {**sections, "operator": library("operator"), "scaling": library("scaling")}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(measures)}; all by default")
    parser.add_argument("--program", type=Path, help="a published mixeddg; by default this checkout is published")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(measures):
        parser.error(f"no section is called {min(unknown)}")
    program = arguments.program or ROOT / "artifacts/benchmark/program/mixeddg"
    if not arguments.program:
        subprocess.run(["dotnet", "publish", str(ROOT / "src/MixedDg.Cli"), "-c", "Release", "-v", "quiet", "-o", str(program.parent)], check=True, stdout=sys.stderr)
    for name in arguments.sections or measures:
        print(f"\n## {name}\n")
        measures[name](program)


if __name__ == "__main__":
    main()
