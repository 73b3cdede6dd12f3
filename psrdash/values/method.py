"""The three methods, and the switches that tell them apart."""

from dataclasses import dataclass, replace

from psrdash.values.specs import Choice

METHOD = Choice(
    "Method",
    "Published reproduces the paper's numbers, and refined does without three approximations. "
    "Realistic adds real timing noise to one binary, and a spread of brightness to a population.",
    {"published": "Published", "refined": "Refined", "realistic": "Realistic"},
    flag="--method",
)


@dataclass(frozen=True)
class Method:
    """Which approximations a calculation does without.

    Attributes:
        optimal_templates: the search finds the true maximum, not the best of Bagchi's scan.
        exact_derivatives: the timing fit uses exact derivatives, not PINT's.
        resolved_eccentricity: the selection integral resolves e down to 10⁻⁶, not in bins of 0.025.
        real_world: one binary has real timing noise, and a population a spread of brightness.
    """

    optimal_templates: bool
    exact_derivatives: bool
    resolved_eccentricity: bool
    real_world: bool = False

    def __str__(self) -> str:
        return self.name  # so that a method serves wherever its name does

    @classmethod
    def named(cls, name: "str | Method") -> "Method":
        """Return the preset of this name; a method is returned as it is."""
        return name if isinstance(name, Method) else METHODS[METHOD.check(name)]

    @property
    def name(self) -> str:
        """The preset's name, or "mixed"."""
        return next((name for name, preset in METHODS.items() if preset == self), "mixed")


PUBLISHED = Method(optimal_templates=False, exact_derivatives=False, resolved_eccentricity=False)
REFINED = Method(optimal_templates=True, exact_derivatives=True, resolved_eccentricity=True)
REALISTIC = replace(REFINED, real_world=True)
METHODS = {"published": PUBLISHED, "refined": REFINED, "realistic": REALISTIC}
