"""From a telescope and its hours to a list of targets, in one call."""

from collections.abc import Iterable, Mapping, Sequence

from psrdash.analysis.targets.candidates import Candidate, Candidates, known_candidates
from psrdash.analysis.targets.division import TargetList, check_hours, divide
from psrdash.analysis.targets.prospects import forecast_all, ranking_of
from psrdash.datasets.atnf import AtnfSource, present_atnf
from psrdash.progress import Progress, silent
from psrdash.pulsars.record import Pulsar
from psrdash.values.programme import Programme, Request


def rank_targets(
    telescope: str,
    hours: float,
    years: float = Programme.years,
    *,
    atnf: AtnfSource = None,
    add: Iterable[Pulsar] = (),
    pulsars: Iterable[Pulsar] | None = None,
    toa_errors_us: Mapping[str, float] | None = None,
    above_mp: float | None = None,
    mass_precision: float = Programme.mass_precision,
    epochs_per_year: int = Programme.epochs_per_year,
    start_mjd: float | None = None,
    companions: Sequence[str] = Request.companions,
    place: str = Request.place,
    weighed: str = Request.weighed,
    progress: Progress = silent,
) -> TargetList:
    """Forecast every binary that a telescope sees, and divide its hours for the most new masses.

    Each chance is the one that `check` gives the target's `scenario` by the realistic method. The
    division is the exact optimum over the lengths of an epoch, from 5 minutes to 8 hours.

    Args:
        telescope: a key of `TELESCOPES`.
        hours, years: the time on source for all pulsars together, and over how long.
        atnf: an ATNF catalogue or its path; by default the user's copy, if there is one.
        add: pulsars to join the known ones, as from `read_pulsars`.
        pulsars: the only ones to rank, in place of the known ones.
        toa_errors_us: by name, the measured error of a TOA from one hour at this telescope.
        above_mp: divide the hours for the most new masses above this one, in M☉.
        mass_precision: the fractional error at which a mass counts.
        epochs_per_year, start_mjd: how often each chosen pulsar is observed, and from when.
        companions: the kinds to keep, of "wd", "ns", "massive", "ms", "ul" and "unknown".
        place: "field" or "cluster" keeps only those.
        weighed: "no" or "yes" keeps only those without, or with, a mass already.

    Returns:
        The `targets`, best first, the `expected_masses`, and the binaries that were `skipped`.
        Its `divided(hours=...)` gives another division at once.

    Example:
        >>> import astropy.units as u, psrdash
        >>> new = psrdash.Pulsar("J1234-56", 30 * u.ms, 0.3, 2.0, 0.3, dec_deg=-56, flux_ujy=300)
        >>> found = psrdash.rank_targets("meerkat", 100 * u.hour, pulsars=[new])
        >>> found.targets[0].name, round(found.expected_masses)
        ('J1234-56', 1)
    """
    programme = Programme(telescope, years, epochs_per_year, mass_precision, start_mjd)
    request = Request(hours, above_mp, companions, place, weighed)  # type: ignore[arg-type]
    check_hours(request.hours, programme.years)
    if pulsars is None:
        candidates = known_candidates(present_atnf(atnf), add)
    else:
        candidates = Candidates(
            tuple(map(Candidate, {p.name: p for p in (*pulsars, *add)}.values()))
        )
    candidates = candidates.with_toa_errors(toa_errors_us or {})
    forecasts = forecast_all(candidates.members, programme, progress)
    return divide(ranking_of(candidates, programme, forecasts), request)
