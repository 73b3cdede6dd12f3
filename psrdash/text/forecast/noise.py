"""The realistic method in words: its noise, what each term costs, and what is not relativity."""

import math
from collections.abc import Iterator

from psrdash.forecast import LINEAR_LIMIT, observing
from psrdash.forecast.budget import NoiseBudget
from psrdash.forecast.cadence import past_and_planned_days, resume_days, spacing_days
from psrdash.forecast.check import Forecast
from psrdash.forecast.realistic import (
    AppliedNoise,
    applied_noise,
    band_mhz,
    earlier_omdot_error,
    has_plans,
    timed_toas,
    with_real_pulse,
)
from psrdash.forecast.timing import timing_of
from psrdash.physics.constants import YEAR_DAYS, YEAR_S
from psrdash.text.numbers import (
    assumed_text,
    counted,
    duration_text,
    error_text,
    figures,
    hours_text,
    listed,
    percent,
    years_text,
)
from psrdash.timing.noise import typical
from psrdash.timing.noise.budget import BINDING, Floor
from psrdash.timing.noise.floors import MAS_RAD, USUAL_DISTANCE_KPC, proper_motion_rad_s
from psrdash.values.dates import date_of
from psrdash.values.motion import ENVIRONMENT, Motion
from psrdash.values.noise import ASTROMETRY, Instrument, PowerLaw
from psrdash.values.scenario import Scenario
from psrdash.values.telescopes import TELESCOPES

Row = tuple[str, ...]

TERM_NAMES = {
    "formal": "Formal TOA errors",
    "white": "EFAC and EQUAD",
    "jitter": "Jitter or ECORR",
    "jumps": "Jumps and FD terms",
    "dm": "DM variations",
    "red": "Red noise",
    "astrometry": "Astrometry",
    "orbit": "Non-relativistic terms",
}
NOISE_COLUMNS = ("Noise", "In use", "From")
COST_COLUMNS = ("Adding in turn", "Pulsar mass error (M☉)", "Factor")
PK_COLUMNS = ("As the par file fits them", "Forecast error", "Error in the file")

_PAR, _TYPICAL, _GIVEN = "par file", "typical", "given"
_PK_UNITS = {
    "omdot": "°/yr",
    "gamma": "s",
    "m2": "M☉",
    "h3": "s",
    "h4": "s",
    "kin": "°",
    "kom": "°",
}
_LIMITED = {
    "pbdot": "the orbit's decay",
    "omdot": "the advance of periastron",
    "xdot": "the Einstein delay",
}
# What spoils an effect, and what would lift the floor.
_CAUSES = {
    "distance": ("whose kinematic part is uncertain", "A better distance would lift this floor"),
    "proper_motion": (
        "which proper motion mimics by turning the orbit",
        "The orbit's orientation on the sky (KOM) would lift this floor",
    ),
    "cluster": ("which the cluster's pull hides", "Only another effect can take its place"),
    "spider": ("which a spider's tides and wind hide", "Only the Shapiro delay is left"),
    "main_sequence": (
        "which a main-sequence star's spin and tides hide",
        "If the star is small beside its orbit, set the environment to the field",
    ),
    "fitted": (
        "which the par file's free XDOT, XOMDOT, XPBDOT or FB terms absorb",
        "Holding those fixed would lift this floor",
    ),
}
_AGREEMENT = 0.05


def noise_rows(scenario: Scenario) -> list[Row]:
    """Return each term in use, its value, and whether it is given, the par file's, or typical."""
    noise = applied_noise(scenario, has_plans(scenario))
    edits, instrument = scenario.noise, noise.instrument

    def source(term: str, *given: object) -> str:
        if any(each is not None for each in given):
            return _GIVEN
        return _TYPICAL if term in noise.assumed else _PAR

    rows: list[Row] = []
    if terms := _white_terms(instrument if edits.par_noise else Instrument(), scenario):
        rows.append(("White noise", terms, _PAR))
    if noise.pulse_jitter_us:
        jitter = f"{figures(noise.pulse_jitter_us)} µs in an hour"
        rows.append(("Pulse jitter", jitter, source("jitter", edits.pulse_jitter_us)))
    if scenario.campaign.jitter_us:
        rows.append(("Jitter floor", f"{scenario.campaign.jitter_us:g} µs", _GIVEN))
    if offsets := _counts(jump=len(instrument.jumps), FD_term=len(instrument.fd)):
        rows.append(("Offsets", offsets, source("jumps")))
    if instrument.dmx_mjd:
        rows.append(("DM", _counts(DMX_window=len(instrument.dmx_mjd)), _PAR))
    if edits.dm_each_epoch:
        rows.append(("DM", "fitted at each planned epoch", _GIVEN))
    if noise.dm:
        rows.append(("DM noise", _law(noise.dm), source("dm", edits.dm_amplitude, edits.dm_index)))
    red_source = source("red", edits.red_amplitude, edits.red_index)
    rows.append(("Red noise", _law(noise.red) if noise.red else "none", red_source))
    others = (each for each in noise.model.processes if not (each.is_red or each.is_dm))
    rows += [("Other noise", _law(each), _PAR) for each in others]
    astrometry = "fitted" if noise.model.fitted & ASTROMETRY else "known"
    rows.append(("Astrometry", astrometry, source("astrometry", edits.known_astrometry or None)))
    if math.isfinite(earlier := earlier_omdot_error(scenario)):
        rows.append(("Earlier OMDOT", f"counts, at ±{earlier:.2g} °/yr", _GIVEN))
    return [*rows, *_brightness_rows(scenario, noise), *_motion_rows(scenario.motion)]


def noise_in_words(scenario: Scenario) -> list[str]:
    """Return each of the `noise_rows` as "Red noise: none (par file)"."""
    return ["{}: {} ({})".format(*row) for row in noise_rows(scenario)]


def _white_terms(instrument: Instrument, scenario: Scenario) -> str:
    ecorr = len(instrument.ecorr_us) - bool(scenario.campaign.jitter_us)
    counts = {
        "EFAC": len(instrument.efac),
        "EQUAD": len(instrument.equad_us) + len(instrument.tneq_us),
        "ECORR": max(ecorr, 0),
    }
    return ", ".join(f"{count} {name}" for name, count in counts.items() if count)


def _counts(**counts: int) -> str:
    return ", ".join(counted(f"{n:,}", name.replace("_", " ")) for name, n in counts.items() if n)


def _law(process: PowerLaw) -> str:
    return f"log₁₀ A = {process.log10_amplitude:.2f}, γ = {process.gamma:.2f}".replace("-", "−")


def _brightness_rows(scenario: Scenario, noise: AppliedNoise) -> Iterator[Row]:
    if noise.pulse_jitter_us is None:  # every TOA has its own error and frequency
        return
    duty = with_real_pulse(scenario).survey.duty
    yield "Duty cycle", f"{duty:.2g}", _GIVEN if duty == scenario.survey.duty else _TYPICAL
    if timed_toas(scenario) is None or observing.planned_error_origin(scenario) != "recent":
        is_set = scenario.campaign.frequency_mhz or scenario.campaign.telescope in TELESCOPES
        yield (
            "Band",
            "{:,.0f}–{:,.0f} MHz".format(*band_mhz(scenario)),
            _GIVEN if is_set else _TYPICAL,
        )


def _motion_rows(motion: Motion) -> Iterator[Row]:
    yield "Distance", _distance(motion), _GIVEN if motion.distance_kpc else _TYPICAL
    mas_yr = proper_motion_rad_s(motion) / MAS_RAD * YEAR_S
    source = _TYPICAL if motion.proper_motion_mas_yr is None else _GIVEN
    yield "Proper motion", f"{figures(mas_yr, 3)} mas/yr", source
    if motion.orientation:
        yield "Orientation", f"KOM {motion.orientation.kom_deg:.0f}°, fitted (DDK)", _PAR
    source = _TYPICAL if motion.environment == Motion.environment else _GIVEN
    yield "Environment", ENVIRONMENT.options[motion.environment].lower(), source


def _distance(motion: Motion) -> str:
    return f"{motion.distance_kpc or USUAL_DISTANCE_KPC:.3g} kpc ± {percent(motion.distance_error)}"


def cost_rows(budget: NoiseBudget) -> list[Row]:
    """Return the mass error after each term, and the factor by which the term raises it."""
    return [
        (
            TERM_NAMES[each.term],
            figures(each.sigma_mp, 3) if math.isfinite(each.sigma_mp) else "none",
            f"×{each.factor:,.2f}" if place and math.isfinite(each.factor) else "",
        )
        for place, each in enumerate(budget.costs)
    ]


def budget_sentence(budget: NoiseBudget) -> str:
    """Return how much real noise costs in all, and which terms cost most."""
    first, last = budget.costs[0].sigma_mp, budget.costs[-1].sigma_mp
    if math.isinf(first):
        return "Even without real noise, the fit cannot tell the masses from the orbit."
    ranked = sorted(budget.costs, key=lambda each: -each.factor)
    names = [_in_a_sentence(TERM_NAMES[each.term]) for each in ranked if each.factor >= BINDING]
    most = f", mostly through {listed(names[:2])}" if names else ""
    if math.isinf(last):
        return f"With real noise the fit gives no mass{most}."
    if last / first < BINDING:
        return f"Real noise adds under {BINDING - 1:.0%} to the mass error."
    return f"The mass error is {figures(last / first)} times that of the formal TOA errors{most}."


def _in_a_sentence(label: str) -> str:
    return label if label[1].isupper() else label[0].lower() + label[1:]


def binding_floors(forecast: Forecast) -> list[Floor]:
    """Return the costliest floor of each cause that stands between the campaign and a mass."""
    by_cause: dict[str, Floor] = {}
    for floor in forecast.floors:
        if floor.binds and floor.sigma_mp_without <= LINEAR_LIMIT * forecast.binary.mp:
            by_cause.setdefault(floor.cause, floor)
    return list(by_cause.values())


def floor_sentence(floor: Floor, forecast: Forecast) -> str:
    """Return what holds the error up, by how much, and what would lift it."""
    spoilt, remedy = _CAUSES[floor.cause]
    motion, without = forecast.scenario.motion, floor.sigma_mp_without / forecast.binary.mp
    if floor.cause == "distance":
        spoilt += f" at {'' if motion.distance_kpc else 'an assumed '}{_distance(motion)}"
    return (
        f"The mass rests on {_LIMITED[floor.parameter]}, {spoilt}: it is "
        f"{error_text(forecast.realistic.precision)} in place of {error_text(without)}. {remedy}."
    )


def mismatch(scenario: Scenario) -> Iterator[str]:
    """Yield a warning if the par file's noise terms name TOAs that the tim file lacks."""
    par, toas = scenario.noise.par_noise, timed_toas(scenario)
    if par and toas and (names := typical.unmatched(par.instrument, toas)):
        yield (
            f"No TOA matches the par file's {listed(names, 3)}. If the two files are no pair, "
            "the noise model does not apply."
        )


def model_notes(scenario: Scenario) -> Iterator[str]:
    """Yield the par file's conventions, and what the realistic method leaves out of it."""
    if (par := scenario.noise.par_noise) is None:
        return
    yield from par.notes
    if par.unmodelled:
        yield f"Not modelled, so the error may be larger: {listed(par.unmodelled)}."
    if par.instrument.has_white_model and timed_toas(scenario) is None:
        yield "The par file's EFAC, EQUAD, ECORR and jumps apply only to its own TOAs."


def pk_rows(forecast: Forecast) -> list[Row]:
    """Return the forecast error of each PK parameter that the par file fits, and the file's own."""
    stated = {each.name: f"{each.error:.3g}" for each in forecast.scenario.knowledge.constraints}
    return [
        (
            f"σ({name.upper()})" + (f" ({_PK_UNITS[name]})" if name in _PK_UNITS else ""),
            f"{each.error:.3g}" if math.isfinite(each.error) else "none",
            stated.get(name, ""),
        )
        for name, each in forecast.pk_errors.items()
    ]


def campaign_rows(forecast: Forecast) -> list[Row]:
    """Return the campaign as one row, or its data in hand and its planned sessions as two."""
    scenario, first_mjd = forecast.scenario, forecast.scenario.campaign.first_mjd

    def words(sessions: int, years: float, mjd: float, hours: float) -> str:
        span = f"in {years_text(years)} from {date_of(mjd)}"
        unit = "session" if scenario.campaign.observations else "epoch"
        return f"{counted(f'{sessions:,}', unit)} {span}, {hours_text(hours)}"

    if (observations := scenario.campaign.observations) is None:
        return [("Campaign", words(forecast.epochs, forecast.years, first_mjd, forecast.hours))]
    past = past_and_planned_days(scenario)[0]
    sessions = observing.session_count(scenario, len(past))
    hours = observing.telescope_hours(scenario, len(past))
    in_hand = words(sessions, past[-1] / YEAR_DAYS, first_mjd, hours)
    if observations.sessions.hours is None:
        in_hand += f" at an assumed {duration_text(scenario.survey.epoch_s)} each"
    if not has_plans(scenario):
        return [("In hand", in_hand)]
    resume = min(resume_days(scenario), forecast.years * YEAR_DAYS)
    years = forecast.years - resume / YEAR_DAYS
    planned = words(forecast.epochs - sessions, years, first_mjd + resume, forecast.hours - hours)
    return [("In hand", in_hand), ("Planned", planned), ("Each", planned_sessions(scenario))]


def planned_sessions(scenario: Scenario) -> str:
    """Return how often, where and how well the sessions after the data in hand observe."""
    origin = observing.planned_error_origin(scenario)
    error = {"recent": "as good as the latest sessions", "flux": "with a TOA error from the flux"}
    given = f"with a TOA error of {figures(observing.planned_error_us(scenario), 3)} µs"
    where = ""
    if observing.changes_telescope(scenario):
        telescope = TELESCOPES.get(scenario.campaign.telescope)
        where = f" at {telescope.name if telescope else 'another telescope'}"
    length = duration_text(observing.planned_length_s(scenario))
    return (
        f"{length} every {figures(spacing_days(scenario))} days{where}, {error.get(origin, given)}"
    )


def pint_comparison(forecast: Forecast) -> tuple[str, bool]:
    """Return PINT's error of the pulsar's mass beside ours, and whether they agree."""
    ours = timing_of(forecast.scenario, forecast.method, forecast.binary).mass_errors.sigma_mp
    theirs = forecast.pint.sigma_mp if forecast.pint else math.inf
    if math.isfinite(ours) and math.isfinite(theirs):
        gap = abs(ours / theirs - 1)
        agrees = gap <= _AGREEMENT
        upshot = f"They agree to {max(gap, 1e-4):.2%}." if agrees else f"They differ by {gap:.0%}."
    else:
        agrees = math.isfinite(ours) == math.isfinite(theirs)
        upshot = "Neither can separate the masses." if agrees else "One of the fits is degenerate."
    if forecast.scenario.knowledge.unknown_masses:
        upshot += f" Both are for {assumed_text(forecast.binary.incl_deg)}."
    pint, own = (f"±{e:.4g} M☉" if math.isfinite(e) else "no answer" for e in (theirs, ours))
    both = f"{pint} from PINT, and {own} from our {forecast.method} method"
    return f"Pulsar mass error: {both}. {upshot}", agrees
