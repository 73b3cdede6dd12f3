"""Bayes factors in words, and as a table."""

from psrdash.io.tables.writer import to_csv
from psrdash.population.results.bayes import BayesFactor, BayesTable
from psrdash.text.fit import evidence_text, what_was_fitted

HEADINGS = ("Fit", "ln evidence", "ln Bayes factor", "With wider priors", "The pulsars")
# The least |ln B| for each grade, on the scale of Kass & Raftery (1995).
_GRADES = {5: "very strongly", 3: "strongly", 1: "moderately"}
_PRIORS = (
    "A Bayes factor depends on the priors. “With wider priors” is how far it could move if those "
    "that only one of the two models has were twice as wide: by ln 2 for each."
)
_SCALE = (
    "A preference is moderate from ln B = 1, strong from 3 and very strong from 5 "
    "(Kass & Raftery 1995)."
)


def bayes_sentence(factor: BayesFactor) -> str:
    """Return which model the pulsars prefer, and whether wider priors could change that."""
    low, high = map(_signed, factor.wider_priors)
    wider = f"; wider priors could make it {low} to {high}" if low != high else ""
    return f"The pulsars {_preference(factor)} (ln B = {_ln_factor(factor)}{wider})."


def bayes_rows(table: BayesTable) -> list[list[str]]:
    """Return the cells under `HEADINGS`, the reference first."""
    first, reference = next(iter(table.fits.items()))
    return [[first, evidence_text(reference), "reference", "", ""]] + [
        [
            each.label,
            evidence_text(table.fits[each.label]),
            _ln_factor(each),
            " to ".join(dict.fromkeys(map(_signed, each.wider_priors))),
            _preference(each),
        ]
        for each in table.factors
    ]


def bayes_notes(table: BayesTable) -> tuple[str, ...]:
    """Return why some fits are not compared, and how far to trust the rest."""
    return (*refusals(table), *bayes_caveats(table))


def refusals(table: BayesTable) -> list[str]:
    """Return why each fit without a Bayes factor has none."""
    return [f"No Bayes factor for {label}. {reason}" for label, reason in table.refused.items()]


def bayes_caveats(table: BayesTable) -> list[str]:
    """Return what the Bayes factors depend on."""
    if not table.factors:
        return []
    caveats = [_PRIORS, _SCALE]
    compared = (fit for label, fit in table.fits.items() if label not in table.refused)
    if slack := [
        len(fit.sample) * fit.correction.table_error for fit in compared if fit.correction
    ]:
        caveats.append(
            "The errors are those of sampling. The tabulated selection may move each evidence by "
            f"up to {max(*slack, 0.1):.1f} more."
        )
    return caveats


def bayes_csv(table: BayesTable) -> bytes:
    """Return a row for each Bayes factor."""
    fits = ". ".join(f"{label} is of {what_was_fitted(fit)}" for label, fit in table.fits.items())
    about = {"shows": "natural logarithms of Bayes factors between population models", "fits": fits}
    return to_csv(
        table.as_columns(), "Bayes factors", 1, about=about, caution=" ".join(table.notes)
    )


def _preference(factor: BayesFactor) -> str:
    size = round(abs(factor.ln_factor), 1)
    if not (grade := next((word for least, word in _GRADES.items() if size >= least), "")):
        return f"do not tell {factor.label} from {factor.reference}"
    names = factor.label, factor.reference
    winner, loser = names if factor.ln_factor > 0 else names[::-1]
    return f"{grade} prefer {winner} to {loser}"


def _ln_factor(factor: BayesFactor) -> str:
    return f"{_signed(factor.ln_factor, 2)} ± {max(factor.error, 0.01):.2f}"


def _signed(value: float, decimals: int = 1) -> str:
    return f"{value:+z.{decimals}f}".replace("-", "−")
