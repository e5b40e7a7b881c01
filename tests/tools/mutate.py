"""Make each equation wrong in turn, and list those whose fault no test of correctness catches.

    python tests/tools/mutate.py [PREFIX...] [--tests FILE...] [--sample N] [--seed N] [--jobs N]

An equation gets a wrong factor, and a wrong sign on each term of its outermost sum, one at a time.
The record does not count, nor do the tests that every equation takes. The exit status is 1 if a
derived or reconstructed equation survives. Each trial is a fork of this process, so it needs Unix.
"""

import argparse
import multiprocessing
import os
import random
import signal
import sys
from collections import defaultdict
from pathlib import Path
from types import FunctionType

import pytest

from mosbook.equations import algebra, codegen
from mosbook.models import compile as compiler
from mutants import ancestors, every_equation, mutants

TESTS = Path(__file__).parent.parent
NOT_OF_CORRECTNESS = {"test_every_equation.py", "test_compile.py", "test_device.py"}
OPTIONS = ["-q", "-x", "--tb=no", "--assert=plain", "-p", "no:cacheprovider", "-m", "not slow"]
OBTAINED = ("derived", "reconstructed")
SECONDS = 120
EQUATIONS = every_equation()


def run_tests(tests, *plugins):
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    return pytest.main([*OPTIONS, *tests], plugins=plugins)


def survey(path):
    """Whether a file's tests pass, and the time and the equations of each."""
    reached, times, used = {}, defaultdict(float), set()
    names = {equation: name for name, equation in EQUATIONS.items()}
    call, bind = algebra.Equation.__call__, compiler.bind

    def noted_call(equation):
        used.add(names.get(equation))
        return call(equation)

    def noted_bind(code, label):
        function = bind(code, label)

        def noted(*device, **values):
            used.add(label.removeprefix("mosbook.equations."))
            return function(*device, **values)

        # Binding depends on whether a model or a test is calling, so the stand-in poses as either.
        def posing(*device, **values):
            caller = {"__name__": sys._getframe(1).f_globals["__name__"]}
            return FunctionType(noted.__code__, caller, closure=noted.__closure__)(
                *device, **values
            )

        return posing

    class Plugin:
        def pytest_runtest_logreport(self, report):
            times[report.nodeid] += report.duration
            if report.when == "teardown":
                reached[report.nodeid] = used & EQUATIONS.keys()
                used.clear()

    algebra.Equation.__call__, compiler.bind = noted_call, noted_bind
    passed = run_tests([str(path)], Plugin()) in (0, 5)
    return path, passed, {test: (times[test], found) for test, found in reached.items()}


def trial(task):
    """Whether the tests, run with one equation wrong, catch it."""
    name, kind, tests = task
    equation = EQUATIONS[name]
    wrong = mutants(equation)[kind]
    known = [e for e in EQUATIONS.values() if (e.derive,) in algebra.worked]
    spoilt = {equation, *(e for e in known if equation in ancestors(e))}
    for key, working in list(algebra.worked.items()):
        if spoilt.intersection(working.parents):
            del algebra.worked[key]
    algebra.worked[(equation.derive,)] = algebra.Working(wrong)
    sound = {(e.__module__, e.__name__) for e in known if e not in spoilt}
    load = compiler.compiled._load

    def load_afresh(self, entry, make):  # nothing wrong may reach the cache on disk
        if (self._module, entry) in sound:
            return load(self, entry, make)
        return make(codegen, sys.modules[self._module])

    def too_long(*_):
        raise TimeoutError

    compiler.compiled._load = load_afresh
    signal.signal(signal.SIGALRM, too_long)
    signal.alarm(SECONDS)
    return name, kind, bool(tests) and run_tests(tests) in (1, 2, 4)  # 4: broken at import


def forked(function, tasks, jobs):
    with multiprocessing.get_context("fork").Pool(jobs, maxtasksperchild=1) as pool:
        yield from pool.imap_unordered(function, tasks)


def candidates(name, surveyed, lineage):
    """The tests that reach an equation, direct and quick ones first, and then their neighbours.

    A neighbour may reach it through a value that an earlier test has left in a cache.
    """
    rank = {}
    for tests in surveyed:
        reach = {test: any(name in lineage[n] for n in used) for test, (_, used) in tests.items()}
        for test, (time, used) in tests.items() if any(reach.values()) else ():
            rank[test] = (not reach[test], name not in used, time)
    return sorted(rank, key=rank.get)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("prefixes", nargs="*", help="such as double_gate or silicon.band_gap")
    parser.add_argument("--tests", nargs="+", type=Path, help="only these files of tests")
    parser.add_argument("--sample", type=int, help="only so many equations, drawn at random")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    chosen = [name for name in EQUATIONS if name.startswith(tuple(options.prefixes) or "")]
    if not chosen:
        parser.error(f"no equation's name begins with {' or '.join(options.prefixes)}")
    for name in chosen:  # once here, and not in every fork
        EQUATIONS[name]()
    if options.sample:
        chosen = [name for name in chosen if EQUATIONS[name].status in OBTAINED]
        chosen = random.Random(options.seed).sample(chosen, min(options.sample, len(chosen)))
    usual = sorted([*TESTS.glob("equations/test_*.py"), *TESTS.glob("models/test_*.py")])
    paths = [
        path.resolve() for path in options.tests or usual if path.name not in NOT_OF_CORRECTNESS
    ]
    os.chdir(TESTS.parent)
    surveyed = []
    for path, passed, tests in forked(survey, paths, options.jobs):
        if not passed:
            raise SystemExit(f"{path.name} fails as it is: mend that first")
        surveyed.append(tests)
    names = {equation: name for name, equation in EQUATIONS.items()}
    used = {name for tests in surveyed for _, found in tests.values() for name in found}
    lineage = {name: {name, *map(names.get, ancestors(EQUATIONS[name]))} for name in used}
    tasks = [
        (name, kind, tests)
        for name in chosen
        for tests in [candidates(name, surveyed, lineage)]
        for kind in mutants(EQUATIONS[name])
    ]
    survivors = defaultdict(list)
    for count, (name, kind, caught) in enumerate(forked(trial, tasks, options.jobs), start=1):
        if not caught or count % 100 == 0:  # all of them take half an hour
            outcome = "caught" if caught else "survives"
            print(f"[{count}/{len(tasks)}] {name}, {kind}: {outcome}", file=sys.stderr, flush=True)
        if not caught:
            survivors[name].append(kind)
    for name, kinds in sorted(survivors.items()):
        reached = any(name in line for line in lineage.values())
        why = f"no test catches {', '.join(sorted(kinds))}" if reached else "no test reaches it"
        print(f"{name} ({EQUATIONS[name].status}): {why}")
    serious = sum(EQUATIONS[name].status in OBTAINED for name in survivors)
    print(f"{len(survivors)} of {len(chosen)} survive; {serious} are derived or reconstructed")
    return bool(serious)


if __name__ == "__main__":
    sys.exit(main())
