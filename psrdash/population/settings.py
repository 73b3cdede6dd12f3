"""What to fit, and how long to sample."""

from dataclasses import dataclass, field

from psrdash.population.model.library import MODEL, PEAK_COUNTS, USUAL_MODEL
from psrdash.population.model.prior import Bounds, Prior, checked_bounds
from psrdash.values.method import METHOD
from psrdash.values.specs import Number, Switch, Validated, described

SELECTION = Switch(
    "Correct for selection",
    "Allow for the binaries that the survey would have missed, or found but not weighed.",
)
COMPONENTS = Number(
    "Peaks in the pulsar mass",
    "",
    "Number of Gaussians that make up the distribution of pulsar masses, in each family.",
    limits=(min(PEAK_COUNTS), max(PEAK_COUNTS)),
    integer=True,
    flag="--components",
)
SEED = Number(
    "Seed",
    "",
    "Starts the random numbers: the same seed gives the same chain.",
    limits=(0, 2**31 - 1),
    integer=True,
    flag="--seed",
)
EFFECTIVE_SAMPLES = Number(
    "Effective sample size",
    "",
    "Number of independent draws that every parameter needs before the fit stops.",
    limits=(50, 50_000),
    integer=True,
    flag="--ess",
)
WALKERS = Number(
    "Walkers",
    "",
    "Number of chains that explore the hyperparameters side by side.",
    limits=(48, 128),
    integer=True,
    flag="--walkers",
)
MAX_STEPS = Number(
    "Maximum steps",
    "",
    "Number of steps after which a fit gives up and says that it has not converged.",
    limits=(20, 10_000),
    integer=True,
    flag="--max-steps",
)
SYSTEMS = Number(
    "Binaries to simulate",
    "",
    "How much of the catalog is simulated again, for a survey that it cannot be rescaled to.",
    limits=(10_000, 10**7),
    integer=True,
    flag="--systems",
)


@dataclass(frozen=True)
class FitSettings(Validated):
    """The choices behind a fit. `bounds` replaces the usual prior bounds, by hyperparameter."""

    method: str = described("published", METHOD)
    selection: bool = described(True, SELECTION)
    model: str = described(USUAL_MODEL, MODEL)
    components: int = described(2, COMPONENTS)
    seed: int = described(0, SEED)
    ess: int = described(1000, EFFECTIVE_SAMPLES)
    walkers: int = described(64, WALKERS)
    max_steps: int = described(5000, MAX_STEPS)
    systems: int = described(2**18, SYSTEMS)
    bounds: Bounds = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        bounds = checked_bounds(self.bounds)
        in_model = Prior(self.model, self.components, bounds).names
        object.__setattr__(self, "bounds", {n: bounds[n] for n in in_model if n in bounds})

    @property
    def prior(self) -> Prior:
        """The model's hyperparameters and their bounds."""
        return Prior(self.model, self.components, self.bounds)
