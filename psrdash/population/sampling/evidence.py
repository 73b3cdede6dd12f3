"""The evidence Z = ∫ p(d|Λ) p(Λ) dΛ, by bridge sampling (Meng & Wong 1996).

In the sampler's coordinates z the prior is a unit normal, whatever its bounds and the order of its
peaks, so it needs no normalising. Half of the chain teaches the sampler's own proposals, whose
product over the blocks is a density q. With r = p(d|z) p(z)/q(z) and equally many points from each,

    ⟨r/(r + Z)⟩ over draws from q  =  ⟨Z/(r + Z)⟩ over the other half of the chain.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, ndtr, ndtri

from psrdash.population.model.mixtures import Floats
from psrdash.population.model.prior import Prior
from psrdash.population.sampling.move import GaussianMixture

_MOST_POINTS = 4096
_BATCHES = 32  # about one walker each, so that their scatter holds the autocorrelation
_EDGE = 1e-7  # a stored draw may have been rounded onto its bound


@dataclass(frozen=True)
class Evidence:
    """ln Z, and the standard error of its estimate."""

    ln: float
    error: float


def bridge_evidence(
    log_likelihood: Callable[[Floats], Floats], prior: Prior, chain: Floats, seed: int
) -> Evidence:
    """Return the evidence from a chain of hyperparameters, of shape (step, walker, parameter)."""
    rng = np.random.default_rng([seed, 1])
    values = chain.transpose(1, 0, 2).reshape(-1, chain.shape[2])
    taught, held = np.array_split(ndtri(np.clip(prior.to_unit_cube(values), _EDGE, 1 - _EDGE)), 2)
    held = held[:: math.ceil(len(held) / _MOST_POINTS)]
    # A hyperparameter in several blocks goes with the last, which is there to tie others together.
    last = {each.name: k for k, block in enumerate(prior.model.blocks()) for each in block}
    owners = np.array([last[name] for name in prior.names])
    blocks = [np.flatnonzero(owners == k) for k in np.unique(owners)]
    proposals = [(block, GaussianMixture.fitted(taught[:, block], rng)) for block in blocks]
    fresh = np.empty_like(held)
    for block, proposal in proposals:
        fresh[:, block] = proposal.draw(len(fresh), rng)

    def log_ratio(z: Floats) -> Floats:  # both densities leave out the same (2π)^(−d/2)
        log_q = sum(proposal.log_density(z[:, block]) for block, proposal in proposals)
        return log_likelihood(prior.transform(ndtr(z))) - 0.5 * np.sum(z**2, axis=1) - log_q

    return _bridged(log_ratio(held), log_ratio(fresh))


def _bridged(of_chain: Floats, of_proposal: Floats) -> Evidence:
    """Solve for ln Z, given ln r at both sets of points. Its error is that of the two means."""

    def sides(ln_z: float) -> tuple[Floats, Floats]:
        return expit(of_proposal - ln_z), expit(ln_z - of_chain)

    both = np.append(of_chain, of_proposal)
    ln_z = brentq(lambda x: np.subtract(*sides(x)).mean(), both.min() - 1, both.max() + 1)
    left, right = (side + np.finfo(float).tiny for side in sides(ln_z))
    batches = np.array([each.mean() for each in np.array_split(right, _BATCHES)])
    variance = sum((each / each.mean()).var(ddof=1) / len(each) for each in (left, batches))
    return Evidence(float(ln_z), math.sqrt(variance))
