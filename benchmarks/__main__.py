import os
import sys
from importlib import import_module

PARTS = (
    "commands",
    "design",
    "time_limits",
    "recognition",
    "programs",
    "statements",
    "lean",
    "algebras",
    "orders",
    "constructions",
    "matrices",
    "values",
    "decoding",
    "soft",
    "receivers",
    "scale",
)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()}. The parts are {', '.join(PARTS)}.")
    for part in sys.argv[1:] or PARTS:
        print(f"<!-- {part} -->")
        titles, *rows = import_module(f"benchmarks.{part}").table()
        for row in (titles, ["---"] * len(titles), *rows):
            print(f"| {' | '.join(row)} |")
        print(flush=True)


main()
