"""The score that a search maximises, with a record of every network that it has been asked about."""

from collections.abc import Callable, Sequence

import numpy as np

from engines.core.arrays import Flags, Floats
from engines.mpa.boundary import Boundary
from engines.mpa.scoring import STRAYS, Slopes, SpeciesScore

# Networks are taken in batches of about this many sites times states, which bounds the memory used.
MAX_BATCH = 400_000


def key_of(network: Flags) -> bytes:
    return np.packbits(network).tobytes()


class Objective:
    """w x recruitment + (1 - w) x yield - the boundary penalty, for any recruitment weight w."""

    def __init__(self, species: Sequence[SpeciesScore], boundary: Boundary, size: int) -> None:
        self.species, self.boundary, self._size = species, boundary, size
        self.work = sum(own.work for own in species)
        self.batch = max(MAX_BATCH // max(len(own.crts) * size for own in species), 1)
        self.tried: dict[bytes, Floats] = {}

    def measures(self, networks: Sequence[Flags]) -> Floats:
        """Recruitment, yield and the penalty, by network. They are not recorded, so the networks may be any."""
        found = []
        for first in range(0, len(networks), self.batch):
            closed = np.array(networks[first : first + self.batch], dtype=float).T.copy()
            recruitment, catch = np.sum([own.measures(closed) for own in self.species], axis=0)
            found.append(np.column_stack([recruitment, catch, self.boundary.penalty(closed)]))
        return np.concatenate(found) if found else np.empty((0, 3))

    def scores(self, networks: Sequence[Flags], weight: float) -> Floats:
        """Of networks within the limits, each of which is worked out only once."""
        keys = [key_of(network) for network in networks]
        new = {key: network for key, network in zip(keys, networks, strict=True) if key not in self.tried}
        self.tried.update(zip(new, self.measures(list(new.values())), strict=True))
        return score_of(np.array([self.tried[key] for key in keys]), weight)

    def best(self, weight: float) -> Flags:
        """The best network tried so far; of equals, the first."""
        scores = score_of(np.array(list(self.tried.values())), weight)
        return self.network_of(list(self.tried)[scores.round(12).argmax()])

    def network_of(self, key: bytes) -> Flags:
        return np.unpackbits(np.frombuffer(key, dtype=np.uint8), count=self._size).astype(bool)

    def slopes(self, weights: Floats, strays: float = STRAYS) -> Callable[[Floats, int], Floats]:
        """A function from networks, one for each weight, to what closing each unit adds before the penalty."""
        parts = [Slopes(own, len(weights), strays) for own in self.species]

        def at(closed: Floats, generations: int) -> Floats:
            total = np.zeros(closed.shape)
            for own, part in zip(self.species, parts, strict=True):
                total[own.fishery.places] += part.at(closed, weights, generations)
            return total

        return at


def score_of(measures: Floats, weight: float) -> Floats:
    return measures @ np.array([weight, 1 - weight, -1])
