"""A user's own connectivity on a map, as links or as a labelled matrix, matched to the units by id."""

import numpy as np
from scipy.sparse import csr_array

from engines.core.arrays import Floats, Integers
from engines.core.phrases import figure, listing
from engines.core.process import Run
from engines.space.units import Units
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, to_pointer
from schemas.space.links import Links
from schemas.space.movement import Movement

# Shares that were rounded may sum to a little over 1.
ALL_LARVAE = 1.01


def from_column_to_row(movement: Movement) -> Floats:
    matrix = np.array(movement.connectivity, dtype=float)
    return matrix.T if movement.connectivity_direction == "rows_are_sources" else matrix


def given_links(units: Units, movement: Movement, path: Path) -> csr_array | None:
    """D, from the unit of the column to that of the row; or None if larvae follow a kernel."""
    if movement.connectivity_links is not None:
        return _listed(units, movement.connectivity_links, (*path, "connectivity_links"))
    if movement.connectivity is None:
        return None
    if movement.connectivity_ids is None:
        raise InvalidInputsError.at(
            (*path, "connectivity"),
            "On a map a matrix is matched to the units by id, never by position. Label the file's rows and columns "
            "with the units' ids, or list them in connectivity_ids.",
        )
    places = units.find(movement.connectivity_ids, (*path, "connectivity"))
    if (is_repeated := np.bincount(places) > 1).any():
        detail = f"These ids label more than one row of the matrix: {units.named(is_repeated)}."
        raise InvalidInputsError.at((*path, "connectivity"), detail)
    matrix = from_column_to_row(movement)
    rows, columns = np.nonzero(matrix)
    return csr_array((matrix[rows, columns], (places[rows], places[columns])), shape=(len(units), len(units)))


def _listed(units: Units, links: Links, path: Path) -> csr_array:
    places = units.find(links.ids, path)
    sources, destinations = places[np.asarray(links.sources)], places[np.asarray(links.destinations)]
    matrix = csr_array((np.asarray(links.values), (destinations, sources)), shape=(len(units), len(units)))
    if matrix.nnz < len(links):
        raise InvalidInputsError.at(
            path,
            f"These links are given more than once: {_repeated(units, sources, destinations)}. If they are of several "
            "years or species, choose one, or average them first.",
        )
    matrix.eliminate_zeros()
    return matrix


def _repeated(units: Units, sources: Integers, destinations: Integers) -> str:
    pairs, counts = np.unique(sources.astype(np.int64) * len(units) + destinations, return_counts=True)
    ends = zip(*np.divmod(pairs[counts > 1], len(units)), strict=True)
    return listing((f"{units.ids[source]} to {units.ids[destination]}" for source, destination in ends), 4)


def diagnose_links(links: csr_array | Floats | None, movement: Movement, path: Path, run: Run, name: str) -> None:
    """`links` go from column to row, and are None if larvae follow a kernel."""
    pointer = to_pointer(path)
    if links is None:
        if movement.connectivity_values == "flows":
            message = f"The larvae of {name} follow a kernel, so there are no values to be read as flows."
            run.warn("input_unused", message, [f"{pointer}/connectivity_values"])
        return
    if movement.dispersal_km is not None:
        message = f"The connectivity of {name} is used, not its larval dispersal."
        run.warn("kernel_unused", message, [f"{pointer}/dispersal_km"])
    if movement.connectivity_direction and movement.connectivity is None:
        message = f"The links of {name} run from source to destination, so the direction of a matrix is not used."
        run.warn("input_unused", message, [f"{pointer}/connectivity_direction"])
    most_sent, most_received = links.sum(axis=0).max(), links.sum(axis=1).max()
    if most_sent <= ALL_LARVAE or movement.connectivity_values == "flows":
        return
    if most_received <= ALL_LARVAE:
        run.warn(
            "connectivity_direction_doubtful",
            f"As read, the connectivity of {name} has a source that sends out more than all its larvae; read the "
            "other way, it has none. Check which way it reads.",
            [f"{pointer}/connectivity_direction" if movement.connectivity else f"{pointer}/connectivity_links"],
        )
    elif isinstance(links, csr_array):
        run.warn(
            "shares_exceed_one",
            f"The connectivity of {name} is read as shares of each source's larvae, but one source's sum to "
            f"{figure(most_sent)}. A common scale does no harm. If the values already count how many larvae each "
            "source makes, say that they are flows.",
            [f"{pointer}/connectivity_values"],
        )
