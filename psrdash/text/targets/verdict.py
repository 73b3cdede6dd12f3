"""What a division of hours gives, what that rests on, and how far to trust it."""

from psrdash.analysis.targets.division import Target, TargetList
from psrdash.analysis.targets.heavy import KERNEL_MP, similar_masses
from psrdash.analysis.targets.prospects import Prospect
from psrdash.text.numbers import chance_text, counted, figures, listed, threshold_text, years_text
from psrdash.values.dates import date_of
from psrdash.values.programme import COMPANIONS, EPOCH_MINUTES, PLACE, WEIGHED, Request
from psrdash.values.telescopes import TELESCOPES

CAUTION = "A forecast from typical noise, not a promise: measure a target's TOA error first."
HOW_TO_GET_THE_REST = (
    "These are only psrdash's own pulsars and yours. For every known binary, fetch the ATNF "
    "catalogue with “psrdash atnf --download”, or give your own psrcat.db."
)
_BARRED = {
    "weighed": "It has a mass already, so it gets no hours.",
    "spider": "It gets no hours: a spider's eclipses and wandering orbit hide relativity.",
    "main_sequence": "It gets no hours: its companion's wind and tides hide relativity.",
}


def number_text(expected: float) -> str:
    """Return an expected number of masses."""
    return f"{expected:.1f}" if expected >= 0.995 else f"{expected:.2f}"


def verdict(found: TargetList) -> str:
    """Say how many new masses the hours should give, or why they give none."""
    programme, request = found.ranking.programme, found.request
    if not found.chosen:
        return _why_nothing(found)
    heavy = ""
    if found.expected_above is not None:
        heavy = f", {number_text(found.expected_above)} of them above {request.above_mp:g} M☉"
    spare = request.hours - found.used_hours
    has_spare = spare >= max(programme.hours(EPOCH_MINUTES[0]), 0.1 * request.hours)
    return (
        f"{figures(found.used_hours, 3)} hours of {_telescope(found)} over "
        f"{years_text(programme.years)} should give {number_text(found.expected_masses)} ± "
        f"{number_text(found.sigma_masses)} new masses to {_precision(found)}{heavy}, from "
        f"{counted(f'{len(found.chosen):,}', 'pulsar')}. With TOA errors twice as large, the "
        f"same plan gives {number_text(found.expected_if_noisier)}."
        + (f" The other {figures(spare)} hours would add nothing." if has_spare else "")
    )


def _why_nothing(found: TargetList) -> str:
    programme, telescope = found.ranking.programme, _telescope(found)
    prospects = [each.prospect for each in found.targets]
    if not found.ranking.prospects:
        return f"{telescope} can time none of these binaries."
    if not prospects:
        return "The filters leave no binary. Loosen one."
    weighed = sum(each.barred == "weighed" for each in prospects)
    if weighed == len(prospects):
        return (
            f"Every binary listed for {telescope} has a mass to {_precision(found)} already. "
            "Ask for a finer mass precision to plan better ones."
        )
    if found.request.hours < (least := programme.hours(EPOCH_MINUTES[0])):
        return (
            f"One pulsar takes at least {figures(least, 3)} hours: {programme.epochs:,} epochs of "
            f"{EPOCH_MINUTES[0]} min. Give more hours, or fewer epochs a year."
        )
    above = f" above {found.request.above_mp:g} M☉" if found.request.above_mp else ""
    which = "No listed binary"
    if weighed:
        which = f"Binaries with a mass already: {weighed:,} of {len(prospects):,}. No other"
    return (
        f"{which} has a chance of a new mass{above} to {_precision(found)} in "
        f"{figures(found.request.hours, 3)} hours of {telescope}. Give more hours or years."
    )


def notes(found: TargetList) -> tuple[str, ...]:
    """Return the warnings, the source of the list, and the assumptions."""
    credit = (
        [f"The binaries are those of the {found.ranking.credit}."] if found.ranking.credit else []
    )
    return (*warnings(found), *credit, *caveats(found), *assumptions(found))


def warnings(found: TargetList) -> tuple[str, ...]:
    """Say what is missing from the list, or was not used."""
    notes = found.ranking.notes
    return notes if found.ranking.credit else (HOW_TO_GET_THE_REST, *notes)


def caveats(found: TargetList) -> tuple[str, ...]:
    """Say what in this division may mislead."""
    said = []
    if guessed := [each for each in found.chosen if "flux" in each.prospect.assumed]:
        said.append(
            f"No flux is known for {len(guessed):,} of the chosen, which bring "
            f"{number_text(sum(each.chance for each in guessed))} of the masses. Give their "
            "measured TOA errors."
        )
    if full := [t.name for t in found.chosen if t.epoch_minutes == t.prospect.longest_minutes]:
        said.append(
            f"The epochs of {listed(full, 3)} can be no longer. More epochs a year would give "
            "them more hours."
        )
    said.append(
        "The division gives many a target just enough hours for its assumed noise, so the "
        "expected number is on the hopeful side."
    )
    return (*said, CAUTION)


def assumptions(found: TargetList) -> tuple[str, ...]:
    """Say how the chances come about."""
    programme = found.ranking.programme
    said = [
        f"Each chosen pulsar is observed {programme.epochs:,} times, at random orbital phases, for "
        f"{EPOCH_MINUTES[0]} min to {EPOCH_MINUTES[-1] // 60} h and never for longer than it is "
        "up. Slewing and calibration are not counted. Sessions at conjunction, which “psrdash "
        "schedule” finds, do better for a Shapiro delay.",
        f"A chance is that of a pulsar mass to {_precision(found)} by the realistic method, over "
        "the masses and inclinations still allowed. Earlier timing counts only through the PK "
        "values in the record. The ± is the scatter of independent outcomes.",
        f"A binary has a mass already if timing gives one to {_precision(found)}. Optical masses "
        "are not known here, and nor is who else is timing a pulsar.",
        "Spiders and main-sequence companions get no hours. A globular cluster's pulsars are each "
        "charged their own hours, though one beam often holds several.",
    ]
    if found.request.above_mp:
        said.append(
            f"The chance of a heavy pulsar rests on the reported masses of the "
            f"{len(similar_masses('PSR-NS'))} double neutron stars or the "
            f"{len(similar_masses('PSR-WD'))} other binaries of Drummond et al., by its companion, "
            f"smoothed by {KERNEL_MP} M☉ and weighted by its own measured values."
        )
    return tuple(said)


def basis(found: TargetList) -> dict[str, str]:
    """Return what the numbers rest on, by title."""
    programme, request = found.ranking.programme, found.request
    measured = [each.name for each in found.targets if each.prospect.toa_error_measured]
    above = f" above {request.above_mp:g} M☉" if request.above_mp else ""
    facts = {
        "Telescope": f"{_telescope(found)}, {TELESCOPES[programme.telescope].receiver}",
        "Timing": f"{figures(request.hours, 3)} h in all; {programme.epochs:,} epochs of each "
        f"pulsar over {years_text(programme.years)} from {date_of(programme.first_mjd)}",
        "Goal": f"the most new pulsar masses{above}, to {_precision(found)}",
        "Filters": _filters(request),
        "Measured TOA errors": listed(measured),
        "Pulsars": found.ranking.credit or "psrdash's own and the user's, without a catalogue",
        "Method": "realistic",
    }
    return {title: words for title, words in facts.items() if words}


def about_target(target: Target) -> str:
    """Say what one target's hours, or else the trial hours, would give."""
    prospect = target.prospect
    minutes = target.epoch_minutes or prospect.trial_minutes
    chance = target.chance if target.hours else prospect.trial_chance
    forecast = (
        f"{figures(prospect.hours_of(minutes), 3)} hours, in epochs of {minutes} min, "
        f"{'give' if target.hours else 'would give'} a chance of {chance_text(chance)}."
    )
    return " ".join(filter(None, [forecast, _mass(prospect), _BARRED.get(prospect.barred)]))


def _mass(prospect: Prospect) -> str:
    return f"Its mass so far is {prospect.mass} M☉." if prospect.mass else ""


def _filters(request: Request) -> str:
    said = []
    if request.companions != Request.companions:
        kinds = [COMPANIONS.options[each].lower() for each in request.companions]
        said.append(f"companions: {listed(kinds) or 'none'}")
    if request.place != Request.place:
        said.append(f"{PLACE.options[request.place].lower()} only")
    if request.weighed != Request.weighed:
        said.append(f"{WEIGHED.label.lower()}: {request.weighed}")
    return ", ".join(said)


def _telescope(found: TargetList) -> str:
    return TELESCOPES[found.ranking.programme.telescope].name


def _precision(found: TargetList) -> str:
    return threshold_text(found.ranking.programme.mass_precision)
