"""The units of a map that hold a species, and the sparse matrices by which its larvae and adults pass between them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import figure, percent
from engines.core.process import Run
from engines.space.earth import arc_km, in_space
from engines.space.links import diagnose_links, given_links
from engines.space.units import Units
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path, to_pointer
from schemas.space.movement import Movement

# A kernel is cut this many standard deviations out, beyond which 4 larvae in a million land.
REACH = 5.0
# Even so few can matter to a rock beside a large bank, so a map with few units, which can afford it, goes further.
LONG_REACH, FEW_UNITS = 7.0, 500
MAX_KERNEL_LINKS = 15_000_000
# Settlers are negligible under this share of the map's mean, and worth a warning on this share of its habitat.
NEGLIGIBLE = 0.01
# No product of a share this small with a kernel's weight rounds to 0.
LEAST_SHARE = 1e-100
SAMPLED_UNITS = 500


@dataclass(frozen=True)
class Sites:
    """Arrays have an entry for each unit in `kept`. The rows of both matrices sum to 1."""

    kept: Integers
    habitat: Floats  # Shares h, which sum to 1.
    origins: csr_array  # P: where each site's settlers come from when nothing is fished.
    ranges: csr_array  # W: where each site's adults spend their time.
    settlers: Floats  # Unfished settlers per unit of habitat, over their mean.

    def diagnose(self, run: Run, name: str = "the species", recruits: Floats | None = None) -> None:
        """P forgets how strong a link is, so a trickle of larvae stocks a site as well as a flood does."""
        is_faint = self.settlers < NEGLIGIBLE
        if (share := self.habitat[is_faint].sum()) < NEGLIGIBLE:
            return
        held = f"{percent(share)} of its habitat"
        if recruits is not None and recruits.any():
            born = self.habitat * recruits
            held += f" and {percent(born[is_faint].sum() / born.sum())} of its recruits"
        run.warn(
            "settlers_negligible",
            f"Even unfished, {is_faint.sum():,} of the units get under {percent(NEGLIGIBLE)} of the usual settlers of "
            f"{name} for their habitat. The model stocks them fully all the same, and they hold {held}.",
        )


def connect(units: Units, movement: Movement, path: Path, run: Run, name: str = "the species") -> Sites:
    """P_ij = D_ij h_j / sum_k D_ik h_k, with D the links or a normal kernel, and W likewise. Source: ours.

    A home range of width w is a kernel of standard deviation w / sqrt(12), that of a uniform spread over it.
    `path` is where `movement` lies in the inputs.
    """
    kept = np.flatnonzero(units.habitat > 0)
    links = given_links(units, movement, path)
    if links is None:
        arrivals = _kernel(units, kept, movement.dispersal_km or 0, (*path, "dispersal_km"))
    else:
        arrivals = links if len(kept) == len(units) else links[kept][:, kept]
        if not (is_reached := _reached(arrivals)).all():
            _report_unreached(units, kept[~is_reached], bool(is_reached.any()), path, run, name)
            kept, arrivals = kept[is_reached], arrivals[is_reached][:, is_reached]
    diagnose_links(links, movement, path, run, name)
    habitat = np.maximum(units.habitat[kept] / units.habitat[kept].sum(), LEAST_SHARE)
    is_flow = links is not None and movement.connectivity_values == "flows"
    origins, arriving = _by_origin(arrivals, np.ones(len(kept)) if is_flow else habitat)
    # A kernel is a density already, where a link brings larvae to a whole unit.
    settlers = arriving if links is None else arriving / habitat
    wandering = _kernel(units, kept, movement.home_range_km / math.sqrt(12), (*path, "home_range_km"))
    return Sites(kept, habitat, origins, _by_origin(wandering, habitat)[0], settlers / (habitat @ settlers or 1))


def check_movement(units: Units, movement: Movement, path: Path) -> int:
    """Refuse what `connect` would, without the work of connecting. It gives the number of links, at most."""
    links = given_links(units, movement, path)
    tree = KDTree(in_space(units.centres if units.amounts is None else units.centres[units.amounts > 0]))
    count = _count_pairs(tree, movement.home_range_km / math.sqrt(12), (*path, "home_range_km"))
    if links is not None:
        return count + links.nnz
    if movement.dispersal_km is None:
        detail = "A map needs the standard deviation of larval travel, in km, or else links or a matrix."
        raise InvalidInputsError.at((*path, "dispersal_km"), detail)
    return count + _count_pairs(tree, movement.dispersal_km, (*path, "dispersal_km"))


def displaced(closed_share: Floats | float, displaced_effort: float) -> Floats:
    """How much denser effort is in open water: 1 + e c / (1 - c). Source: ours.

    A share c of the habitat is closed, and a share e of the effort that was there moves. With all closed, none can.
    """
    open_share = 1 - np.asarray(closed_share)
    return 1 + displaced_effort * np.where(open_share > 1e-9, closed_share / np.maximum(open_share, 1e-9), 0)


def _reach_km(tree: KDTree, sd_km: float) -> float:
    return sd_km * (LONG_REACH if tree.n <= FEW_UNITS else REACH)


def _count_pairs(tree: KDTree, sd_km: float, path: Path) -> int:
    if not sd_km:
        return tree.n
    # A sample tells at once of a count so far past the limit that it would be slow to take.
    stride = tree.n // SAMPLED_UNITS + 1
    count = stride * int(tree.count_neighbors(KDTree(tree.data[::stride]), _reach_km(tree, sd_km)))
    if stride > 1 and count < 2 * MAX_KERNEL_LINKS:
        count = int(tree.count_neighbors(tree, _reach_km(tree, sd_km)))
    if count > MAX_KERNEL_LINKS:
        raise InvalidInputsError.at(
            path,
            f"A kernel this wide links every two units within {figure(_reach_km(tree, sd_km))} km. That makes about "
            f"{figure(count)} links, and the limit is {figure(MAX_KERNEL_LINKS)}. Use larger units, or a smaller map.",
        )
    return count


def _kernel(units: Units, kept: Integers, sd_km: float, path: Path) -> csr_array:
    """exp(-d^2 / 2 sd^2) between the centres of the kept units, d km apart."""
    identity = eye_array(len(kept), format="csr")
    if not sd_km:
        return identity
    tree = KDTree(in_space(units.centres[kept]))
    _count_pairs(tree, sd_km, path)
    one, other = tree.query_pairs(_reach_km(tree, sd_km), output_type="ndarray").astype(np.int32).T
    chords = np.sqrt(sum((axis[one] - axis[other]) ** 2 for axis in tree.data.T))
    above = csr_array((np.exp(-0.5 * (arc_km(chords) / sd_km) ** 2), (one, other)), shape=identity.shape)
    return above + above.T + identity


def _by_origin(matrix: csr_array, output: Floats) -> tuple[csr_array, Floats]:
    """The matrix with its columns weighted by `output` and its rows then scaled to sum to 1, and their old sums."""
    lengths, starts = np.diff(matrix.indptr), matrix.indptr[:-1]
    # Each row is first scaled to a greatest entry of 1, as its links may all be too faint to multiply.
    greatest = np.maximum.reduceat(matrix.data, starts)
    shares = matrix.data / greatest.repeat(lengths) * output[matrix.indices]
    totals = np.add.reduceat(shares, starts)
    shares /= totals.repeat(lengths)
    return csr_array((shares, matrix.indices, matrix.indptr), shape=matrix.shape), totals * greatest


def _reached(arrivals: csr_array) -> Flags:
    """The units that are left when those that no remaining unit reaches are taken out, again and again.

    They are the ones that lie on a loop of links, or downstream of one.
    """
    _, group_of = connected_components(arrivals, connection="strong")
    is_looped = (np.bincount(group_of)[group_of] > 1) | (arrivals.diagonal() > 0)
    if is_looped.all() or not is_looped.any():
        return is_looped
    return np.isfinite(dijkstra(arrivals.T, indices=np.flatnonzero(is_looped), unweighted=True, min_only=True))


def _report_unreached(units: Units, lost: Integers, is_any_left: bool, path: Path, run: Run, name: str) -> None:
    if not is_any_left:
        raise InvalidInputsError.at(
            path,
            f"No larvae of {name} ever return to habitat that their parents came from, so even unfished it cannot "
            "replace itself. Check that the links include those from each unit to itself.",
        )
    run.warn(
        "habitat_unreached",
        f"No larva of {name} reaches {len(lost):,} of the units, which hold "
        f"{percent(units.habitat[lost].sum() / units.habitat.sum())} of the habitat. They are left out of its "
        f"results: {units.named(np.isin(np.arange(len(units)), lost))}.",
        [to_pointer(path)] if path else [],
    )
