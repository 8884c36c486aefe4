"""Running dcs or a peer in a process of its own, for its time, peak memory and result."""

import argparse
import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networks

HERE = Path(__file__).resolve().parent
# A shorter run of dcs is repeated, and the median counts.
SHORT_SECONDS = 2.0
REPEATS = 7


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    result: Any

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


def process(command: list[str], folder: str, timeout: float) -> Run | None:
    """The wall time, peak memory and last line of output, or None if the command fails or takes too long."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(timeout, child.kill)
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            return None
        output.seek(max(0, output.seek(0, os.SEEK_END) - 100_000))
        kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
        return Run(seconds, kilobytes / 1024, json.loads(output.read().splitlines()[-1]))


@functools.cache
def peer(which: str, task: str, name: str, seed: int, timeout: float = 600) -> Run | None:
    with tempfile.TemporaryDirectory() as folder:
        run = process([sys.executable, str(HERE / "peers.py"), which, task, name, str(seed)], folder, timeout)
    return run and Run(run.result["seconds"], run.megabytes, run.result["result"])


def in_turns(
    programs: list[Path], work: str, setup: str = "", timeout: float = 600, repeats: int = REPEATS
) -> list[Run | None]:
    """For each program, the process that does `work`, with the JSON of its last statement as the result.

    They take turns, so that a slow spell of the machine falls on all alike. An earlier process that is not
    timed runs `setup`, to leave files for `work` to read.
    """
    with tempfile.TemporaryDirectory() as folder:

        def run(program: Path, text: str) -> Run | None:
            Path(folder, "work.dcs").write_text(text)
            return process([str(program), "--json", "work.dcs"], folder, timeout)

        if setup and run(programs[0], setup) is None:
            return [None for _ in programs]
        runs = [[first] if (first := run(program, work)) else [] for program in programs]
        for _ in range(repeats - 1):
            for program, own in zip(programs, runs, strict=True):
                if own and own[0].seconds <= SHORT_SECONDS:
                    own.extend(filter(None, [run(program, work)]))
    return [
        Run(statistics.median(each.seconds for each in own), own[0].megabytes, own[0].result) if own else None
        for own in runs
    ]


def script(
    program: Path, work: str, setup: str = "", timeout: float = 600, repeats: int = REPEATS
) -> Run | None:
    return in_turns([program], work, setup, timeout, repeats)[0]


def on_network(name: str, seed: int, work: str, setup: str) -> tuple[str, str]:
    """The work and the setup. The setup is given the network if there is one, and else the work is."""
    network = networks.named(name, seed).script()
    return work if setup else network + work, setup and network + setup


def dcs(program: Path, name: str, seed: int, work: str, setup: str = "", timeout: float = 600) -> Run | None:
    return script(program, *on_network(name, seed, work, setup), timeout)


def command_line(description: str | None) -> argparse.ArgumentParser:
    """The options that every benchmark has."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", default="", metavar="PATTERN", help="run just the rows that match this")
    parser.add_argument("--program", type=Path, help="use this dcs instead of building one")
    return parser


def program_of(options: argparse.Namespace) -> Path:
    if options.program is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=HERE.parent, check=True)
    return Path(options.program or HERE.parent / "target" / "release" / "dcs").resolve()


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_head(cells: list[str]) -> None:
    print()
    print_row(cells)
    print("|---" * len(cells) + "|")


def short(count: int | str) -> str:
    """A count, with only its first digits if it is long."""
    digits = str(count)
    return f"{int(digits):,}" if len(digits) <= 12 else f"{digits[0]}.{digits[1:3]}e{len(digits) - 1}"


def described(run: Run) -> str:
    """The size or the verdict that dcs gave."""
    if "states" in run.result:
        return f"{short(run.result['states'])} states"
    return (
        f"{run.result['modules']} modules" if "modules" in run.result else str(run.result["verdict"]).lower()
    )
