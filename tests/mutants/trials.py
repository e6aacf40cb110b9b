"""The ways of trying to catch one mutant."""

import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


class NoVerdict(Exception):
    """A program neither passed nor failed."""


@dataclass(frozen=True)
class Catch:
    runs: int
    seconds: float
    operations: int = 0  # after shrinking, if that was asked for
    preemptions: int = 0


def number(pattern: str, output: str) -> int:
    match = re.search(pattern, output)
    if not match:
        raise NoVerdict(f"no /{pattern}/ in:\n{output[-2000:]}")
    return int(match[1])


@dataclass(frozen=True)
class Trials:
    programs: Path
    suite: str
    mutant: str  # "" for the headers as they ship

    def run(
        self,
        program: str,
        arguments: list[str],
        folder: str,
        limit: float | None = None,
        **variables: str,
    ) -> tuple[int, str]:
        variables["MT_MUTANT"] = self.mutant and f"{self.suite}/{self.mutant}"
        result = subprocess.run(
            [self.programs / program, *arguments],
            cwd=folder,
            env={**os.environ, **variables},
            timeout=limit,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        return result.returncode, result.stdout

    def search(self, program: str, *options: str) -> Catch | None:
        with tempfile.TemporaryDirectory() as folder:
            start = time.monotonic()
            status, output = self.run(program, ["--shrink=0", "--patience=20000", *options], folder)
        if status not in (0, 1):
            raise NoVerdict(f"{program} on {self.mutant}:\n{output[-2000:]}")
        return (
            Catch(number(r"execution (\d+) failed", output), time.monotonic() - start)
            if status
            else None
        )

    def exhaust(self, searches: list[str]) -> tuple[str, Catch] | None:
        for program, *bounds in map(str.split, searches):
            if catch := self.search(
                program, "--strategy=exhaustive", "--time=0", "--retries=1", *bounds
            ):
                return program, catch
        return None

    def fuzz(
        self, seed: int, budget: str, feedback: bool = True, shrink: bool = False
    ) -> Catch | None:
        """Runs libFuzzer from an empty corpus."""
        program = f"{self.suite}_fuzzer"
        flags = [f"-seed={seed}", budget, "-print_final_stats=1", "-exact_artifact_path=crash"]
        with tempfile.TemporaryDirectory() as folder:
            start = time.monotonic()
            status, output = self.run(
                program,
                flags,
                folder,
                ASAN_OPTIONS="symbolize=0",
                MT_SCHED_OPTIONS=f"feedback={feedback:d}:patience=20000",
            )
            if not status:
                return None
            if "no verdict" in output or "the input fails" not in output:
                raise NoVerdict(f"{program} on {self.mutant}:\n{output[-2000:]}")
            runs, seconds = number(r"executed_units: (\d+)", output), time.monotonic() - start
            if not shrink:
                return Catch(runs, seconds)
            _, report = self.run(self.suite, ["--input=crash", "--patience=20000"], folder)
            if "the input passes" in report:  # Only a sanitizer sees it.
                _, report = self.run(program, ["--input=crash", "--patience=20000"], folder)
        return Catch(
            runs,
            seconds,
            number(r"(\d+) operation", report[report.find("Program:") :]),
            number(r"(\d+) preemption", report),
        )

    def on_real_threads(self, seconds: float) -> str:
        """Repeats the stress tests under ThreadSanitizer for so long, and says what came of it."""
        deadline = time.monotonic() + seconds
        with tempfile.TemporaryDirectory() as folder:
            while time.monotonic() < deadline:
                try:
                    status, output = self.run(
                        f"{self.suite}_threads",
                        [],
                        folder,
                        seconds,
                        TSAN_OPTIONS="halt_on_error=1:symbolize=0",
                    )
                except subprocess.TimeoutExpired:
                    return "hangs"
                if status:
                    return "race" if "ThreadSanitizer: data race" in output else "fails"
        return "-"
