"""Times whole processes on pinned cores, and counts a time only if the answer is right."""
import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Callable, Sequence

ROOT = Path(__file__).resolve().parent.parent
CORES = sorted(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Answer:
    """A column of summary.csv, which must be within a relative tolerance of a value."""

    name: str
    value: float
    tolerance: float

    def check(self, found: float, command: Sequence[str]) -> None:
        if not abs(found - self.value) <= self.tolerance * abs(self.value):
            sys.exit(f"error: {' '.join(command)}\ngave {self.name} = {found!r}, not within {self.tolerance} of {self.value!r}")


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_bytes: float
    answer: float = 0
    unknowns: int = 0
    steps: int = 0
    phases: dict[str, float] = field(default_factory=dict)

    @property
    def step_nanoseconds(self) -> float:
        """For one unknown, with the history's measurements."""
        return 1e9 * (self.phases["steps"] + self.phases["history"]) / self.steps / self.unknowns


def execute(command: Sequence[str], cores: int = 1) -> tuple[Timing, str]:
    """The peak memory is that of the largest process, which is one rank under a launcher."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")} | {"OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as log:
        os.sched_setaffinity(0, CORES[-cores:])
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        os.sched_setaffinity(0, CORES)
        output.seek(0)
        log.seek(0)
        if status != 0:
            sys.exit(f"error: {' '.join(command)} failed:\n{log.read()}")
        return Timing(seconds, usage.ru_maxrss * 1024), output.read()


def median(measure: Callable[[], Timing]) -> Timing:
    """The middle one of nine runs, or of as many as 15 seconds allow."""
    runs: list[Timing] = []
    while len(runs) % 2 == 0 or (len(runs) < 9 and sum(run.seconds for run in runs) < 15):
        runs.append(measure())
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def ours(program: Path, case: str, answer: Answer, settings: Sequence[str] = (), launcher: Sequence[str] = (), cores: int = 1) -> Timing:
    """One run of a case under configs/, into an empty folder."""
    folder = ROOT / "artifacts/benchmark/results"
    shutil.rmtree(folder, ignore_errors=True)
    command = [*launcher, str(program), "run", str(ROOT / f"configs/{case}.toml"), "--out", str(folder), *(f"--set={setting}" for setting in settings)]
    timing, _ = execute(command, cores)
    with open(folder / "summary.csv", encoding="utf-8") as summary:
        (row,) = csv.DictReader(summary)
    answer.check(float(row[answer.name]), command)
    phases = json.loads((folder / "runs" / row["run"] / "result.json").read_text(encoding="utf-8"))["phase_seconds"]
    return replace(timing, answer=float(row[answer.name]), unknowns=int(row["dofs"]), steps=int(row["steps"]), phases=phases)


def peer(name: str, arguments: str, answer: Answer | None) -> Timing:
    """One run of a script under scripts/peers/. Only a run that is not timed may go unchecked."""
    command = [sys.executable, str(ROOT / f"scripts/peers/{name}_peer.py"), *arguments.split()]
    timing, output = execute(command)
    found = float(re.findall(r"l2_\w+=(\S+)", output)[0])
    if answer:
        answer.check(found, command)
    return replace(timing, answer=found)
