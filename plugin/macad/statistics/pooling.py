"""What like components say about one another's shape.

Within a family, ln β is normal with an unknown centre and spread. Each member's prior is what the
*other* members' records predict, so nothing counts twice, and a family whose members disagree
tells little.
"""

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.shape_evidence import PRIOR_SHAPE, PRIOR_SPREAD

_CENTRES, _SPREADS = (
    grid.ravel()
    for grid in np.meshgrid(np.linspace(np.log(0.3), np.log(10), 36), [0.1, 0.2, 0.35, 0.55, 0.8])
)
_HYPERPRIOR = -0.5 * ((_CENTRES - np.log(PRIOR_SHAPE)) / PRIOR_SPREAD) ** 2
_CHUNK = 256


def family_priors(log_shape: Floats, log_likelihood: Floats) -> Floats:
    """Members × nodes: the log of each member's prior on its own grid of ln β."""
    chunks = [slice(start, start + _CHUNK) for start in range(0, len(log_shape), _CHUNK)]
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
    support = np.concatenate(
        [np.einsum("mn,mnh->mh", likelihood[rows], _densities(log_shape[rows])) for rows in chunks]
    )
    log_support = np.log(np.maximum(support, 1e-300))
    others = _HYPERPRIOR + log_support.sum(axis=0) - log_support
    weight = np.exp(others - others.max(axis=1, keepdims=True))
    prior = [np.einsum("mh,mnh->mn", weight[rows], _densities(log_shape[rows])) for rows in chunks]
    return np.asarray(np.log(np.maximum(np.concatenate(prior), 1e-300)))


def _densities(log_shape: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * ((log_shape[..., None] - _CENTRES) / _SPREADS) ** 2) / _SPREADS)
