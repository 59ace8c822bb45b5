"""Runs every module here that has a `run(card)`, or the named ones. Exits 1 on a missed target."""

import compileall
import pkgutil
import sys
from importlib import import_module

import benchmarks
from benchmarks.corpora import ROOT
from benchmarks.harness import Scorecard


def main(wanted: list[str]) -> int:
    names = [each.name for each in pkgutil.iter_modules(benchmarks.__path__)]
    if unknown := set(wanted) - set(names):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}. Choose from: {', '.join(names)}.")
    # An install compiles the package, and a checkout may not have.
    compileall.compile_dir(ROOT / "strew_server", quiet=1)
    card = Scorecard()
    for name in wanted or names:
        if run := getattr(import_module(f"benchmarks.{name}"), "run", None):
            print(f"\n{name}", flush=True)
            run(card)
    print(f"\n{len(card.missed)} missed", *card.missed, sep="\n  ")
    return 1 if card.missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
