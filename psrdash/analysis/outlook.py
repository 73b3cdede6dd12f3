"""Today's sample plus masses still to come: how far would the population's errors shrink?"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from psrdash.analysis.scrutiny import suiting_catalog
from psrdash.datasets.catalog import load_catalog
from psrdash.population.fit import Fit
from psrdash.population.mock import observed_sample
from psrdash.population.model.efficiency import SelectedSystems, SelectionTable
from psrdash.population.model.likelihood import Likelihood
from psrdash.population.model.mixtures import Floats
from psrdash.population.model.sample import check_count
from psrdash.population.sampling.sampler import Chain, sample_posterior
from psrdash.population.settings import SEED
from psrdash.progress import Progress, part, silent
from psrdash.results import FromText, Result
from psrdash.values.method import REALISTIC
from psrdash.values.specs import Choice, Number
from psrdash.values.survey import Survey
from psrdash.values.telescopes import TELESCOPES
from psrdash.values.units import table_of

MORE_MASSES = Number(
    "Masses to come",
    "",
    "How many more pulsars are weighed, drawn from the fit.",
    limits=(1, 1000),
    slider=(10, 500),
    log=True,
    integer=True,
    flag="--plus",
)
FROM_TELESCOPE = Choice(
    "From",
    "The telescope that finds and times them, under the realistic method.",
    {key: telescope.name for key, telescope in TELESCOPES.items()},
    flag="--plus-telescope",
)
USUAL_TELESCOPE = "meerkat"
_EFFECTIVE_SAMPLES = 500  # which gives an interval's width to about 5%


@dataclass(frozen=True, eq=False)
class Outlook(Result):
    """A fit, and the posterior once simulated masses have joined its pulsars.

    Attributes:
        truth: the posterior draw that the new binaries come from.
        binaries_drawn: how many of those were within reach, for `count` to be found and weighed.
    """

    fit: Fit = field(repr=False)
    count: int
    telescope: str
    survey: Survey = field(repr=False)
    seed: int
    truth: dict[str, float] = field(repr=False)
    binaries_drawn: int
    chain: Chain = field(repr=False)

    sentence = FromText("outlook:outlook_sentence")
    notes = FromText("outlook:outlook_notes")

    @property
    def errors(self) -> dict[str, tuple[float, float]]:
        """Half of each hyperparameter's 68% interval, today and then."""
        pairs = zip(*(_errors(each).tolist() for each in (self.fit.chain, self.chain)), strict=True)
        return dict(zip(self.fit.prior.names, pairs, strict=True))

    @property
    def root_n(self) -> float:
        """The factor on every error if each new mass told as much as one of today's."""
        return float(np.sqrt(len(self.fit.sample) / (len(self.fit.sample) + self.count)))

    def to_table(self) -> Any:
        """Return a row for each hyperparameter: its unit, and its error today and then."""
        today, then = np.transpose(list(self.errors.values()))
        named = self.fit.to_table()["parameter", "unit"]
        return table_of({**named.columns, "error_today": today, "error_then": then})


def outlook(
    fit: Fit,
    count: int,
    telescope: str = USUAL_TELESCOPE,
    seed: int = 0,
    progress: Progress = silent,
) -> Outlook:
    """Refit with so many more masses from a telescope, drawn from the fit itself.

    One posterior draw is taken as true. Binaries from it are found and weighed under the realistic
    method, with the fit's other survey settings. Today's pulsars keep their own selection.

    Args:
        fit: any fit. A mass-only one spreads companions, orbits and spins evenly, as it assumes.
        count: the number of new masses, up to 1,000.
        telescope: a key of `TELESCOPES`.
        seed: chooses the draw and the binaries. Try several: the errors depend on both.

    Example:
        >>> import psrdash
        >>> then = psrdash.outlook(psrdash.ready_fit(model="mass-only"), 100, "fast")
        >>> today, later = then.errors["mu_p_1"]
        >>> later < today
        True
    """
    count, telescope = int(MORE_MASSES.check(count)), FROM_TELESCOPE.check(telescope)
    check_count(len(fit.sample) + count)
    rng, survey = np.random.default_rng(SEED.check(seed)), TELESCOPES[telescope].apply(fit.survey)
    truth = rng.choice(fit.chain.draws(1000))
    progress(0.0, "Observing the new pulsars")
    new, _, drawn = observed_sample(
        fit.prior.population(truth[None]), count, survey, REALISTIC, rng
    )
    systems = fit.settings.systems
    catalog = suiting_catalog(load_catalog(), survey, REALISTIC, systems, part(progress, 0, 0.2))
    table = SelectionTable.project(SelectedSystems.of(catalog, survey, REALISTIC))
    sample = fit.sample.followed_by(new)
    likelihood = Likelihood(fit.prior, sample, *fit.sample.selections(fit.table), table)
    settings = replace(fit.settings, ess=_EFFECTIVE_SAMPLES, seed=seed)
    chain = sample_posterior(likelihood, settings, len(sample), part(progress, 0.2, 1))
    named = dict(zip(fit.prior.names, truth.tolist(), strict=True))
    return Outlook(fit, count, telescope, survey, seed, named, drawn, chain)


def _errors(chain: Chain) -> Floats:
    low, high = np.percentile(chain.values, [16, 84], axis=(0, 1))
    return (high - low) / 2
