"""The distributions that samplers draw from: the standard normal prior, and a fitted Student-t."""

import math
from typing import Self

import numpy as np

from joaninha.core.results import Floats
from joaninha.inference.samplers.weights import effective_size_of

_TAIL_FREEDOM = 12


class StudentT:
    def __init__(self, mean: Floats, covariance: Floats) -> None:
        self.mean = mean[:, None]
        self.root = np.linalg.cholesky(covariance)
        self.whiten = np.linalg.inv(self.root)
        half = (_TAIL_FREEDOM + len(mean)) / 2
        self.log_constant = (
            math.lgamma(half)
            - math.lgamma(_TAIL_FREEDOM / 2)
            - len(mean) / 2 * math.log(_TAIL_FREEDOM * math.pi)
            - np.log(np.diag(self.root)).sum()
        )

    @classmethod
    def fitted(cls, points: Floats, weights: Floats) -> Self:
        return cls(*shrunk_moments(points, weights))

    def draw(self, draws: int, rng: np.random.Generator) -> Floats:
        widths = np.sqrt(_TAIL_FREEDOM / rng.chisquare(_TAIL_FREEDOM, draws))
        normals = antithetic_normals(len(self.mean), draws, rng)
        return np.asarray(self.mean + self.root @ normals * widths)

    def log_density(self, points: Floats) -> Floats:
        distance = np.square(self.whiten @ (points - self.mean)).sum(axis=0)
        half = (_TAIL_FREEDOM + len(self.mean)) / 2
        return np.asarray(self.log_constant - half * np.log1p(distance / _TAIL_FREEDOM))


def shrunk_moments(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = points @ weights
    centred = points - mean[:, None]
    variances, axes = np.linalg.eigh(centred * weights @ centred.T)
    # Few draws spread a covariance's eigenvalues; those within chance of the prior's go back to 1.
    chance = 2 * math.sqrt(len(points) / effective_size_of(weights))
    logs = np.log(np.maximum(variances, 1e-14))
    logs *= 1 - 0.7 * np.exp(-np.square(logs / (1.5 * chance)))
    return mean, axes * np.exp(logs) @ axes.T


def antithetic_normals(dimension: int, draws: int, rng: np.random.Generator) -> Floats:
    half = rng.standard_normal((dimension, (draws + 1) // 2))
    return np.hstack([half, -half])[:, :draws]


def log_standard_normal(points: Floats) -> Floats:
    return np.asarray(-0.5 * (np.square(points).sum(axis=0) + len(points) * math.log(2 * math.pi)))
