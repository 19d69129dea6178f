"""Build random valid designs, and count sound parts, clear errors, and anything worse.

python -m benchmarks.robustness [COUNT [FIRST_SEED]]
"""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass

from benchmarks.random_designs import random_request
from benchmarks.second_opinion import faults
from scoopcad.contact.choice import choose_contact
from scoopcad.errors import ScoopError
from scoopcad.pipeline import make_scoop
from scoopcad.solid.kernel import Kernel


@dataclass(frozen=True)
class Verdict:
    seed: int
    kind: str
    outcome: str  # sound, error, wrong or crash
    detail: str = ""
    seconds: float = 0.0


def judge(seeds: Iterable[int]) -> Iterator[Verdict]:
    with ExitStack() as running:
        kernel = running.enter_context(Kernel())
        for seed in seeds:
            verdict = _judge_one(seed, kernel)
            if verdict.outcome != "sound":
                running.close()
                kernel = running.enter_context(Kernel())
            yield verdict


def _judge_one(seed: int, kernel: Kernel) -> Verdict:
    kind, request = random_request(seed)
    start = time.perf_counter()
    try:
        built = make_scoop(request, kernel)
    except ScoopError as error:
        died = "crashed" in str(error) or "no answer" in str(error)
        return Verdict(seed, kind, "crash" if died else "error", str(error))
    except Exception as error:
        return Verdict(seed, kind, "crash", repr(error))
    seconds = time.perf_counter() - start
    pattern = choose_contact(request.design).pattern
    if wrong := faults(built.files["scoop.stl"], request.design, pattern, built.report):
        return Verdict(seed, kind, "wrong", "; ".join(wrong), seconds)
    warned = " ".join(check["name"] for check in built.report["checks"] if not check["passed"])
    return Verdict(seed, kind, "sound", warned, seconds)


def main(count: int = 300, first_seed: int = 0) -> int:
    verdicts = []
    for verdict in judge(range(first_seed, first_seed + count)):
        verdicts.append(verdict)
        print(
            f"{verdict.seed:4} {verdict.kind:9} {verdict.outcome:5} {verdict.seconds:4.1f} s",
            verdict.detail,
            flush=True,
        )
    totals = Counter(verdict.outcome for verdict in verdicts)
    print(", ".join(f"{totals[name]} {name}" for name in ("sound", "error", "wrong", "crash")))
    print(f"The slowest build took {max(verdict.seconds for verdict in verdicts):.0f} s.")
    return int(totals["sound"] < 0.99 * count or totals["wrong"] + totals["crash"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
