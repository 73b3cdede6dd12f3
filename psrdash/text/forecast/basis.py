"""What a forecast rests on, in few enough words for a caption or a download."""

from collections.abc import Iterable, Mapping

from psrdash.forecast.cadence import span_years
from psrdash.forecast.observing import uses_radiometer
from psrdash.io.scenario import constraints_text
from psrdash.text.forecast.noise import noise_in_words
from psrdash.text.numbers import years_text
from psrdash.values.dates import date_of
from psrdash.values.fields import SPECS, described_values, value_text
from psrdash.values.scenario import Scenario
from psrdash.values.specs import specs
from psrdash.values.telescopes import TELESCOPES

_USUAL = described_values(Scenario())
_ALWAYS_SAID = {
    *("telescope", "search_gain_k_jy", "timing_gain_k_jy", "t_sys_k", "bandwidth_mhz"),
    *("search", "t_int_s", "flux_ujy", "sigma_toa_us"),
    *("start_mjd", "epochs", "epoch_s", "years", "uploaded_years"),
}


def scenario_basis(scenario: Scenario, method: str) -> dict[str, str]:
    """Return the binary, how it is observed, and the method, by title."""
    binary, knowledge = scenario.binary, scenario.knowledge
    masses = f"{binary.mp:.4g} + {binary.mc:.4g} M☉ at {binary.incl_deg:.3g}°"
    basis = {
        "Pulsar": scenario.source.name,
        "Binary": f"Pb {binary.pb_days:.6g} d, Ps {1e3 * binary.ps_s:.4g} ms, e {binary.ecc:.4g}, "
        f"ω {binary.omega_deg:.4g}°, {'assuming ' if knowledge.unknown_masses else ''}{masses}",
    }
    if knowledge.unknown_masses:
        basis["Measured"] = constraints_text(knowledge.constraints)
        basis["Inclinations"] = value_text("weighting", knowledge.weighting).lower()
    basis |= observing_basis(scenario, method)
    if method == "realistic":
        basis["Noise"] = "; ".join(noise_in_words(scenario))
    return {title: words for title, words in basis.items() if words}


def observing_basis(scenario: Scenario, method: str) -> dict[str, str]:
    """Return the telescope, the search, the campaign, whatever else is unusual, and the method."""
    survey, campaign, values = scenario.survey, scenario.campaign, described_values(scenario)
    telescope = TELESCOPES.get(campaign.telescope)
    epochs = f"{survey.epochs:,} epochs of {survey.epoch_s:,.0f} s"
    if campaign.observations:
        epochs = f"{len(campaign.observations.mjd):,} uploaded epochs"
    unusual = [
        name
        for name in (*specs(survey), *specs(campaign))
        if name not in _ALWAYS_SAID and values[name] != _USUAL[name]
    ]
    basis = {
        "Telescope": f"{telescope.name + ', ' if telescope else ''}{survey.search_gain_k_jy:g} "
        f"K/Jy to search and {survey.timing_gain_k_jy:g} to time, {survey.t_sys_k:g} K, "
        f"{survey.bandwidth_mhz:g} MHz",
        "Search": f"{value_text('search', survey.search).lower()}, {survey.t_int_s:,.0f} s",
        "Timing": f"{epochs}, {years_text(span_years(scenario))} from "
        f"{date_of(campaign.first_mjd)}",
        "Flux density": value_text("flux_ujy", survey.flux_ujy),
        "TOA error": toa_error_origin(scenario),
        "Also": ", ".join(values_in_words(scenario, unusual)),
        "Method": method,
    }
    return {title: words for title, words in basis.items() if words}


def compared_basis(bases: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """Return what several scenarios share, and then under each one's label the rest of its own."""
    first, *others = bases.values() or [{}]
    shared = {t: words for t, words in first.items() if all(o.get(t) == words for o in others)}
    own = {
        label: ", ".join(f"{t}: {words}" for t, words in basis.items() if t not in shared)
        for label, basis in bases.items()
    }
    return shared | {label: words for label, words in own.items() if words}


def toa_error_origin(scenario: Scenario) -> str:
    """Return where the TOA error comes from."""
    if given_us := scenario.campaign.sigma_toa_us:
        return f"given as {value_text('sigma_toa_us', given_us)}"
    return "from the flux" if uses_radiometer(scenario) else "from the uploaded epochs"


def values_in_words(scenario: Scenario, names: Iterable[str]) -> list[str]:
    """Return some of a scenario's values, each as "flux density 150 µJy"."""
    values = described_values(scenario)
    labels = {name: SPECS[name].label for name in names}
    return [
        f"{label[0].lower()}{label[1:]} {value_text(name, values[name])}"
        for name, label in labels.items()
    ]
