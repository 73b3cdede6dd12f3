"""One line on each term, so that a word means the same on every page."""

from markupsafe import Markup

from psrdash.ui.kit.text import term

MEANINGS = {
    "pulsar": "A spinning neutron star whose radio beam sweeps past us, once a turn, like a clock.",
    "neutron star": "The collapsed core of a massive star: more than the Sun's mass in 25 km.",
    "companion": "The other star of the pair, most often a white dwarf or a neutron star.",
    "M☉": "The mass of the Sun, the unit of every mass here.",
    "inclination": "The tilt of the orbit: 0° is seen face-on, and 90° edge-on.",
    "eccentricity": "How stretched the orbit is: 0 is a circle, and near 1 a thin ellipse.",
    "periastron": "The point of the orbit where the two stars are closest.",
    "superior conjunction": "The moment when the pulsar passes behind its companion.",
    "Keplerian": "Described by Newton's gravity alone: the orbit's period, size, shape and angles.",
    "mass function": "The one mix of both masses and the tilt that a Newtonian orbit reveals.",
    "post-Keplerian parameter": (
        "A measurable effect of relativity on the orbit (PK). Any two of them fix both masses."
    ),
    "periastron advance": "The slow turning of the orbit's ellipse (ω̇). It gives the total mass.",
    "Einstein delay": "The pulsar's clock runs slow where it is fast and near its companion (γ).",
    "Shapiro delay": (
        "Pulses that pass the companion arrive late. Its range r gives the companion's mass, "
        "and its shape s the tilt."
    ),
    "orbital decay": "The shrinking of the orbit as it radiates gravitational waves (Ṗb).",
    "mass–mass diagram": "Each measured effect allows a band of the two masses; they cross at one.",
    "TOA": "Time of arrival: when a pulse reached the telescope, as measured in one observation.",
    "epoch": "One observation of a timing campaign, which gives one time of arrival.",
    "cadence": "How often the pulsar is observed.",
    "par file": "The text file in which timing programs keep a pulsar's fitted parameters.",
    "tim file": "The text file in which timing programs keep times of arrival and their errors.",
    "MJD": "Modified Julian Date: days since 17 November 1858.",
    "PINT": "A standard pulsar-timing program, which serves here as the independent referee.",
    "S/N": "Signal-to-noise ratio: how far the signal stands above the random noise.",
    "flux": "How bright the pulsar is at the telescope, averaged over a turn.",
    "duty cycle": "The share of each turn during which the pulse is on.",
    "harmonic": "A whole multiple of the spin frequency, at which the pulses also show a peak.",
    "coherence": "The share of the signal's amplitude that a search keeps despite the orbit (γ).",
    "acceleration search": "A search that corrects for a steady change of the pulsar's speed.",
    "jerk search": "A search that also corrects for a steady change of the acceleration.",
    "detected": "Strong enough in the search, after the orbit has smeared the signal, to be found.",
    "measurable": "Timing would give the pulsar's mass to the survey's threshold, 15% by default.",
    "selected": "Both detected and measurable: the binaries that end up with a mass.",
    "selection effect": "A difference between what exists and what we see, made by how we look.",
    "published": "The method with the three approximations that reproduce the paper's numbers.",
    "refined": "The method without those approximations: best search, exact timing, finer bins.",
    "realistic": "Refined, with real noise for one binary and a spread of brightness for many.",
    "Monte Carlo error": "The scatter of a result because only so many systems were simulated.",
    "prior": "What is assumed about a quantity before the data are used.",
    "posterior": "How probable each value is, given the data and the prior.",
    "σ": "Standard deviation: the usual error bar, which holds the truth 68% of the time.",
    "intrinsic": "As the population really is, before selection has removed anything.",
    "hyperparameter": "A number that describes the population, such as the mean of its masses.",
    "walker": "One of the points that wander through the parameters to map the posterior.",
    "effective sample size": "How many independent draws a chain of correlated ones is worth.",
    "τ": "Autocorrelation time: the steps that a walker takes to forget where it was.",
    "N_eff": "How many simulated systems effectively carry the correction for selection.",
}


def explained(key: str, word: str = "") -> Markup:
    """Return a term, or another form of it such as its plural, that shows its meaning."""
    return term(word or key, MEANINGS[key])
