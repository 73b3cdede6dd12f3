"""A forecast as rows of text, for the Binary page and for its report."""

from collections.abc import Mapping

from psrdash.forecast.check import Forecast, Outcome
from psrdash.forecast.plan import Milestone, Plan
from psrdash.forecast.system import largest_companion
from psrdash.text.numbers import chance_text, error_text, figures, threshold_text
from psrdash.values.fields import SPECS, described_values, value_text
from psrdash.values.telescopes import TELESCOPES

MILESTONE_COLUMNS = ("Error below", "From", "Years", "Telescope hours")


def milestone_rows(plan: Plan) -> list[list[str]]:
    """Return when each target is reached, and at what cost."""
    return [[threshold_text(step.precision), *_arrival(step, plan)] for step in plan.targets]


def _arrival(step: Milestone, plan: Plan) -> list[str]:
    if step.years is not None and step.hours is not None:
        return [str(step.date), f"{step.years:.1f}", figures(step.hours)]
    if step.even_years:  # most orbits get there, though the assumed one does not
        return [f"not at {plan.assumed_incl_deg:.3g}°", f"{step.even_years:.1f} (median)", "–"]
    return ["out of reach", "–", "–"]


def outcome_cells(outcome: Outcome) -> dict[str, str]:
    """Return what one method finds, by label."""
    at = " at the assumed inclination" if outcome.spread else ""
    cells = {
        "Found in the search": f"{'yes' if outcome.detected else 'no'} (S/N {outcome.snr:,.1f})",
        "Coherence γ₁, γ₂, γ₃": f"{outcome.gamma1:.3f}, {outcome.gamma2:.3f}, {outcome.gamma3:.3f}",
        "TOA error": f"{figures(outcome.sigma_toa_us, 3)} µs",
        "Pulsar mass error": error_text(outcome.precision) + at,
    }
    if outcome.chance_measurable is not None:
        cells["Chance of a mass"] = chance_text(outcome.chance_measurable)
    if outcome.spread is not None:
        cells["Median over inclinations"] = error_text(outcome.spread[1])
    return cells


def input_cells(forecast: Forecast) -> dict[str, str]:
    """Return, by label, every input that had a part in a forecast."""
    scenario = forecast.scenario
    values = described_values(scenario) | vars(forecast.binary) | {"a1_ls": forecast.a1_ls}
    values |= {"years": forecast.years, "start_mjd": scenario.campaign.first_mjd}
    idle = {"name", "derived", "uploaded_years", "omdot_deg_yr"}
    if not scenario.knowledge.unknown_masses:
        idle |= {"unknown_masses", "max_mc", "weighting", "pbdot_correction"}
    else:
        values["max_mc"] = largest_companion(scenario)
    if observations := scenario.campaign.observations:
        values["epochs"] = len(observations.mjd)
        idle.add("cadence")
    cells = {
        SPECS[name].label: value_text(name, value, digits=5)
        for name, value in values.items()
        if name not in idle and value is not None
    }
    if observations:
        cells[SPECS["cadence"].label] = "as uploaded"
    if scenario.knowledge.unknown_masses:
        cells |= {
            c.name.upper(): f"{c.value:.6g} ± {c.error:.2g}" for c in scenario.knowledge.constraints
        }
    return cells


def comparison_columns(
    forecasts: Mapping[str, Forecast], plans: Mapping[str, Plan]
) -> dict[str, list[str]]:
    """Return the rows' labels, then each scenario's results and the inputs in which they differ."""
    results = {label: _result_cells(each, plans[label]) for label, each in forecasts.items()}
    inputs = {label: input_cells(forecast) for label, forecast in forecasts.items()}
    differing = [row for row in _rows(inputs) if len({of.get(row) for of in inputs.values()}) > 1]
    rows = _rows(results) + differing
    cells = {label: [(results[label] | inputs[label]).get(r, "–") for r in rows] for label in plans}
    return {"Results, then what differs": rows, **cells}


def _result_cells(forecast: Forecast, plan: Plan) -> dict[str, str]:
    if forecast.visible is False:
        telescope = TELESCOPES[forecast.scenario.campaign.telescope].name
        return {"Found in the search": f"no: {telescope} cannot see it"}
    return {
        **outcome_cells(forecast.outcome),
        "Telescope hours": figures(forecast.hours),
        **{f"Below {row[0]} from": row[1] for row in milestone_rows(plan)},
        "Method": forecast.method,
    }


def _rows(columns: Mapping[str, Mapping[str, str]]) -> list[str]:
    return list(dict.fromkeys(row for column in columns.values() for row in column))
