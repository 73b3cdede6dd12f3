"""Would the ranking of 2014 have picked the masses since measured? python -m benchmarks.backtest

It reads versions 1.50 and 2.7.0 of the ATNF catalogue from ../shared/atnf, or from a folder that is
given. Only the older one's records go into the ranking, and none of psrdash's own pulsars.
"""

import sys
from collections.abc import Iterable
from pathlib import Path

from benchmarks.measure import report
from psrdash.analysis.targets.ranking import rank_targets
from psrdash.datasets.atnf import load_atnf
from psrdash.datasets.pulsars import real_pulsars
from psrdash.pulsars.identity import Register
from psrdash.pulsars.record import Pulsar

TOP = 20
TELESCOPES_OF_2014 = ("arecibo", "gbt", "parkes", "effelsberg")
START_MJD, YEARS = 56809.0, 10.0  # from June 2014


def has_two_pk_values(pulsar: Pulsar) -> bool:
    return pulsar.constraints >= 2


def by_forecast(pulsars: list[Pulsar]) -> list[str]:
    """Order by the chance at the best telescope, with the usual trial hours and spiders last."""
    merit: dict[str, tuple[bool, float, float]] = {}
    for telescope in TELESCOPES_OF_2014:
        found = rank_targets(telescope, 100, YEARS, pulsars=pulsars, start_mjd=START_MJD)
        for each in found.ranking.prospects:
            # Of those that are sure at the trial hours, the one that needs least comes first.
            here = not each.barred, each.trial_chance, float(each.chances[0])
            merit[each.name] = max(merit.get(each.name, here), here)
    return sorted(merit, key=merit.__getitem__, reverse=True)


def by_simple_rule(pulsars: list[Pulsar]) -> list[str]:
    ordered = sorted(pulsars, key=lambda each: -(each.mass_function ** (1 / 3)) / each.ps_s**0.5)
    return [each.name for each in ordered]


def among(pulsars: Iterable[Pulsar], later: Iterable[Pulsar]) -> set[str]:
    """Return the names of those that a later list holds, by name or by their periods."""
    register = Register(later)
    return {each.name for each in pulsars if register.match(each) or register.by_periods(each)}


def main(folder: Path) -> None:
    then, now = (load_atnf(folder / f"psrcat_{version}.db") for version in ("1.50", "2.7.0"))
    unweighed = [
        each
        for each in then.pulsars.values()
        if not (has_two_pk_values(each) or each.name in then.radio_quiet)
    ]
    orders = {"psrdash": by_forecast(unweighed), "f^(1/3)/√Ps": by_simple_rule(unweighed)}
    outcomes = {
        "in the paper's sample": among(unweighed, real_pulsars().values()),
        "with two PK values in 2.7.0": among(
            unweighed, filter(has_two_pk_values, now.pulsars.values())
        ),
    }
    for meaning, weighed in outcomes.items():
        report(f"Of {len(unweighed)} without a mass in 1.50, now {meaning}", f"{len(weighed)}")
        for ranking, names in orders.items():
            report(f"In the top {TOP} by {ranking}", f"{len(weighed.intersection(names[:TOP]))}")
        report("By luck", f"{TOP * len(weighed) / len(unweighed):.1f}")
    report(f"The top {TOP} by psrdash", ", ".join(orders["psrdash"][:TOP]))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "atnf")
