"""The ways of trying to catch one mutant. Most return the runs to the first failure, or None."""

import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PATIENCE = 20_000  # so that a livelock is called sooner than by default


class NoVerdict(Exception):
    """A program neither passed nor failed."""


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
        self, program: str, arguments: list[str], limit: float | None = None, **variables: str
    ) -> tuple[int, str]:
        variables["MT_MUTANT"] = self.mutant and f"{self.suite}/{self.mutant}"
        with tempfile.TemporaryDirectory() as folder:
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

    def search(self, program: str, *options: str) -> int | None:
        status, output = self.run(program, ["--shrink=0", f"--patience={PATIENCE}", *options])
        if status not in (0, 1):
            raise NoVerdict(f"{program} on {self.mutant}:\n{output[-2000:]}")
        return number(r"execution (\d+) failed", output) if status else None

    def sample(self, strategy: str, seed: int, runs: int) -> int | None:
        return self.search(self.suite, f"--strategy={strategy}", f"--seed={seed}", f"--runs={runs}")

    def exhaust(self, searches: list[str]) -> tuple[str, int] | None:
        """Returns the first of the searches that fails, too."""
        for program, *bounds in map(str.split, searches):
            if runs := self.search(
                program, "--strategy=exhaustive", "--time=0", "--retries=1", *bounds
            ):
                return program, runs
        return None

    def run_fuzzer(self, arguments: list[str], feedback: bool = True) -> str | None:
        """Returns its output if it finds a failure."""
        program = f"{self.suite}_fuzzer"
        status, output = self.run(
            program,
            ["-print_final_stats=1", "-verbosity=0", "-print_funcs=0", *arguments],
            ASAN_OPTIONS="symbolize=0",
            UBSAN_OPTIONS="symbolize=0",
            MT_SCHED_OPTIONS=f"feedback={feedback:d}:patience={PATIENCE}",
        )
        if status and ("no verdict" in output or "the input fails" not in output):
            raise NoVerdict(f"{program} on {self.mutant}:\n{output[-2000:]}")
        return output if status else None

    def fuzz(self, seed: int, runs: int, feedback: bool = True) -> int | None:
        """Runs libFuzzer from an empty corpus."""
        output = self.run_fuzzer([f"-seed={seed}", f"-runs={runs}"], feedback)
        return number(r"executed_units: (\d+)", output) if output else None

    def fails_on(self, inputs: list[Path]) -> bool:
        return self.run_fuzzer([str(path.absolute()) for path in inputs]) is not None

    def on_real_threads(self, seconds: float) -> str:
        """Repeats the stress tests under ThreadSanitizer for so long, and says what came of it."""
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            try:
                status, output = self.run(
                    f"{self.suite}_threads", [], seconds, TSAN_OPTIONS="halt_on_error=1:symbolize=0"
                )
            except subprocess.TimeoutExpired:
                return "hangs"
            if status:
                return "race" if "ThreadSanitizer: data race" in output else "fails"
        return "-"
