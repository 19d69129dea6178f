"""Our speed beside plain NumPy, ContactMechanics, Tamaas and pyswarms, in one run.

Needs the `bench` extra. It stops if the peers' energies disagree with ours.
"""

import argparse
import contextlib
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np

from benchmarks import peers
from benchmarks.measuring import Command, best_time, print_table, run_command, run_watched
from optimizer import SearchSettings, paper, search
from optimizer.halfspace import HalfSpace
from optimizer.metaballs import DesignSpace, Metaballs
from optimizer.objective import Objective
from optimizer.utils.arrays import Floats

SETTINGS = SearchSettings()
SPACE = DesignSpace.of(SETTINGS)
THREADS = numba.config.NUMBA_NUM_THREADS
Result = TypeVar("Result")


def random_designs(count: int, seed: int) -> Floats:
    return SPACE.random(count, np.random.default_rng(seed))


def contact_of(metaballs: Metaballs) -> peers.Mask:
    return metaballs.field(peers.AXIS, peers.AXIS[:, None]) >= 1


def check_agreement() -> None:
    designs = random_designs(10, seed=0)
    with Objective(SETTINGS) as objective:
        ours = objective(designs) * paper.REFERENCE_ENERGY
    centres = SPACE.centres(designs)
    optimum = contact_of(search(SETTINGS).shape)
    cases = [
        ("plain NumPy", ours, list(map(peers.plain_numpy(SPACE.width), centres)), 1e-9),
        ("tuned NumPy", ours, list(map(peers.tuned_numpy(SPACE.width), centres)), 1e-9),
        (
            "ContactMechanics, ν = 0",
            HalfSpace(poisson=0.0).energy(optimum, peers.PIXEL),
            peers.contact_mechanics()(optimum),
            1e-9,
        ),
        (
            "Tamaas, infinite cell",
            HalfSpace().energy(optimum, peers.PIXEL),
            peers.tamaas_infinite(optimum),
            5e-3,
        ),
    ]
    rows = []
    for name, our_energy, their_energy, limit in cases:
        np.testing.assert_allclose(our_energy, their_energy, rtol=limit, err_msg=name)
        difference = np.max(abs(np.divide(our_energy, their_energy) - 1))
        rows.append((name, f"{difference:.1e}", f"{limit:.0e}"))
    print_table("Agreement of the energy", ("with", "relative difference", "limit"), rows)


def time_ours(threads: int, repeats: int) -> float:
    """Seconds a design, from its parameters to its energy, in batches of one swarm."""
    # Every design is new, so none is answered from memory.
    batches = random_designs(repeats * 10 * paper.PARTICLES, seed=1)
    batches = batches.reshape(repeats, 10, paper.PARTICLES, -1)
    with Objective(SETTINGS, threads) as objective:
        seconds = best_time(lambda repeat: list(map(objective, batches[repeat])), repeats)
        assert objective.evaluations == repeats * 10 * paper.PARTICLES
    return seconds / (10 * paper.PARTICLES)


def compare_evaluations(repeats: int) -> float:
    """Returns the seconds that plain NumPy takes for one design."""
    designs = random_designs(20, seed=2)
    centres = SPACE.centres(designs)
    contacts = [contact_of(SPACE.metaballs(design)) for design in designs]

    def each(energy: Callable[[Any], float], inputs: Floats | list[peers.Mask]) -> float:
        return best_time(lambda _: list(map(energy, inputs)), repeats) / len(inputs)

    ours = time_ours(THREADS, 3 * repeats)
    plain = each(peers.plain_numpy(SPACE.width), centres)
    times = [
        (f"ours, {THREADS} threads", ours, ""),
        ("ours, 1 thread", time_ours(1, 3 * repeats), ""),
        ("plain NumPy and fftconvolve", plain, "150"),
        ("tuned NumPy", each(peers.tuned_numpy(SPACE.width), centres), ""),
        ("ContactMechanics, solve alone", each(peers.contact_mechanics(), contacts), "30"),
        ("Tamaas, solve alone, periodic unit cell", each(peers.tamaas_periodic(1), contacts), "30"),
    ]
    print_table(
        "One evaluation, on distinct random designs",
        ("", "ms", "times ours", "target"),
        [(name, f"{time * 1e3:.3f}", f"{time / ours:.1f}", goal) for name, time, goal in times],
    )
    return plain


def compare_swarms(full: bool) -> None:
    plain = peers.plain_numpy(SPACE.width)
    rounds = paper.STEPS + 1 if full else 1
    # pyswarms writes a log into the current folder, from the moment it is imported.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        from pyswarms.single import GlobalBestPSO

        np.random.seed(0)  # noqa: NPY002 (it draws from the global generator)
        weights = {"w": paper.INERTIA, "c1": paper.COGNITIVE_WEIGHT, "c2": paper.SOCIAL_WEIGHT}
        bounds = (SPACE.lower, SPACE.upper)
        swarm = GlobalBestPSO(
            paper.PARTICLES, len(SPACE.lower), weights, bounds, bh_strategy="nearest"
        )

        def cost(designs: Floats) -> Floats:
            return -np.array(list(map(plain, SPACE.centres(designs)))) / paper.REFERENCE_ENERGY

        theirs = best_time(lambda _: swarm.optimize(cost, rounds, verbose=False), 1)
    theirs *= (paper.STEPS + 1) / rounds
    results = []
    ours = max(
        best_time(lambda _, seed=seed: results.append(search(SearchSettings(seed=seed))), 2)
        for seed in range(5)
    )
    print_table(
        "One search of 200 particles and 50 steps",
        ("", "s", "times ours", "paper ratio"),
        [
            (
                "ours with the polish, worst of 5 seeds",
                f"{ours:.2f}",
                "1",
                f"{min(result.ratio for result in results):.3f}",
            ),
            (
                "pyswarms on plain NumPy" + ("" if full else ", scaled up from one step"),
                f"{theirs:.0f}",
                f"{theirs / ours:.0f}",
                f"{-swarm.swarm.best_cost:.3f}" if full else "",
            ),
        ],
    )


def compare_commands(plain: float, repeats: int) -> None:
    scoopcad = Path(sysconfig.get_path("scripts")) / "scoopcad"
    commands = {
        'python -c "import cadquery"': [sys.executable, "-c", "import cadquery"],
        "scoopcad build": [scoopcad, "build", "--ball-diameter", "0.3", "--out"],
        "scoopcad build --template curl": [scoopcad, "build", "--template", "curl", "--out"],
        "scoopcad optimize": [scoopcad, "optimize", "--out"],
        "scoopcad --help": [scoopcad, "--help"],
    }

    def fresh(run: Callable[[Command], Result], command: Command) -> Result:
        with tempfile.TemporaryDirectory() as folder:
            return run([*command, folder] if command[-1] == "--out" else command)

    memory = [fresh(run_watched, command)[1] for command in commands.values()]
    # In turns, so that a slow spell of the machine cannot fall on one command alone.
    turns = [
        [best_time(lambda _, one=one: fresh(run_command, one), 1) for one in commands.values()]
        for _ in range(repeats)
    ]
    times = np.min(turns, axis=0)
    cadquery, *builds, optimize, _ = times
    evaluations = SETTINGS.restarts * SETTINGS.particles * (SETTINGS.steps + 1)
    remarks = [
        ("", ""),
        *((f"{build / cadquery:.2f} times that import", "at most 3.5") for build in builds),
        (f"{evaluations * plain / optimize:.0f} times as fast as {evaluations:,} plain", "40"),
        ("", "under 0.5 s"),
    ]
    print_table(
        "Whole commands, with compiled code cached",
        ("", "s", "peak MB", "", "target"),
        [
            (name, f"{time:.2f}", f"{peak:.0f}", *remark)
            for name, time, peak, remark in zip(commands, times, memory, remarks, strict=True)
        ],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="of each timing; the best counts")
    parser.add_argument("--full", action="store_true", help="run pyswarms to the end (minutes)")
    parser.add_argument("--no-commands", action="store_true", help="skip the whole commands")
    options = parser.parse_args()
    check_agreement()
    plain = compare_evaluations(options.repeats)
    compare_swarms(options.full)
    if not options.no_commands:
        compare_commands(plain, options.repeats)


if __name__ == "__main__":
    main()
