"""Runs the safety campaigns on all cores and prints a line of figures for each."""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor

from dsd2010.tools.dev.soak.campaigns import CAMPAIGNS, try_part
from dsd2010.tools.dev.soak.verdict import Figures

_PROGRAM = "python -m dsd2010.tools.dev.soak"
_VIOLATIONS_SHOWN = 3


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog=_PROGRAM, description=__doc__, epilog=", ".join(CAMPAIGNS))
    parser.add_argument(
        "names", nargs="*", metavar="CAMPAIGN", help="a name, or its first word; default: all"
    )
    parser.add_argument("--size", type=int, help="how many cuts, frames, files and so on; default: full size")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--part", type=int, help="only this part, to repeat a violation")
    arguments = parser.parse_args(argv)
    if arguments.size is not None and arguments.size < 1:
        parser.error("--size must be 1 or more")
    names = []
    for word in arguments.names or CAMPAIGNS:
        found = [name for name in CAMPAIGNS if word in (name, name.partition("-")[0])]
        if not found:
            parser.error(f"there is no campaign called {word!r}; choose from {', '.join(CAMPAIGNS)}")
        names += found
    sizes = {name: arguments.size or CAMPAIGNS[name].size for name in names}
    parts = {name: dict(enumerate(CAMPAIGNS[name].parts(size))) for name, size in sizes.items()}
    if arguments.part is not None:
        if any(arguments.part not in each for each in parts.values()):
            parser.error(f"there is no part {arguments.part} at this size")
        parts = {name: {arguments.part: each[arguments.part]} for name, each in parts.items()}

    is_good = True
    pool = ProcessPoolExecutor()
    try:
        jobs = {
            name: {
                part: pool.submit(try_part, name, arguments.seed, part, size) for part, size in each.items()
            }
            for name, each in parts.items()
        }
        for name, futures in jobs.items():
            figures = Figures()
            violations = []
            for part, future in futures.items():
                outcome = future.result()
                if isinstance(outcome, Figures):
                    figures.merge(outcome)
                else:
                    again = f"{_PROGRAM} {name} --size {sizes[name]} --seed {arguments.seed} --part {part}"
                    violations.append(f"{outcome}To repeat it: {again}")
            verdict = f"FAILED in {len(violations)} of {len(futures)} parts" if violations else "ok"
            print(f"{name:<18} {verdict}: {figures}", *violations[:_VIOLATIONS_SHOWN], sep="\n", flush=True)
            is_good &= not violations
    finally:
        pool.shutdown(cancel_futures=True)
    return 0 if is_good else 1


if __name__ == "__main__":
    sys.exit(main())
