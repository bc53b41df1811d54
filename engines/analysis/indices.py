"""From a target's values to its ranked indices by each method, with what weakens them."""

import numpy as np
from scipy.stats import rankdata

from engines.analysis.chunks import Design
from engines.analysis.hdmr import Surrogate
from engines.analysis.sobol import sobol_indices
from engines.analysis.spread import diagnose_tail, is_constant, mean_and_sd, present, scaled
from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Run
from schemas.analysis.inputs import SensitivityInputs
from schemas.analysis.results import Index

MIN_DRAWS = 16
MAX_INTERVAL = 0.3
GOOD_R_SQUARED = 0.8

# For each input, its columns and what it is ranked by, if it can be ranked.
Scored = list[tuple[Json, float | None]]


class Indices:
    """The rows of the result's tables, gathered one target at a time."""

    def __init__(self, inputs: SensitivityInputs, design: Design, run: Run) -> None:
        self.inputs, self.design, self.run = inputs, design, run
        self.pointers = list(inputs.vary)
        self.names = design.study.names
        self.rows: list[Json] = []
        self.pairs: list[Json] = []
        self.fits: list[Json] = []

    def add(self, target: str, values: Floats) -> None:
        if self.inputs.method == "one_at_a_time":
            scored = self._one_at_a_time(target, values)
        else:
            values = scaled(rankdata(values, nan_policy="omit") if self.inputs.on_ranks else values)
            scored = (self._sobol if self.inputs.method == "sobol" else self._hdmr)(target, values)
        scores = [score for _, score in scored if score is not None]
        rows = [
            {
                **dict.fromkeys(Index.model_fields),
                "target": target,
                "input": name,
                "rank": None if score is None else 1 + sum(other > score for other in scores),
                **columns,
            }
            for name, (columns, score) in zip(self.pointers, scored, strict=True)
        ]
        self.rows += sorted(rows, key=lambda row: row["rank"] or np.inf)

    def _sobol(self, target: str, values: Floats) -> Scored:
        at_a, at_b, *at_crossed = values.reshape(self.inputs.sample_size, -1).T
        self._diagnose_tail(target, present(np.r_[at_a, at_b]))
        scored: Scored = []
        widest = 0.0
        for crossed in at_crossed:
            kept = ~np.isnan(at_a + at_b + crossed)
            columns: Json = {"valid_draws": int(kept.sum())}
            if self._can_share_out(target, np.r_[at_a[kept], at_b[kept]], kept.sum()):
                found = sobol_indices(at_a[kept], at_b[kept], crossed[kept])
                for name, (estimate, low, high) in zip(("first_order", "total"), found, strict=True):
                    columns |= {name: estimate, f"{name}_low": low, f"{name}_high": high}
                    widest = max(widest, high - low)
            scored.append((columns, columns.get("total")))
        if widest > MAX_INTERVAL:
            self.run.warn(
                "wide_intervals",
                f"The intervals for {self.names.target(target)} are up to {widest:.2f} wide, so inputs with "
                "overlapping intervals may be in the wrong order. Four times the draws halves them.",
            )
        return scored

    def _hdmr(self, target: str, values: Floats) -> Scored:
        size = self.inputs.sample_size
        fitted, fresh = ~np.isnan(values.reshape(2, size))
        known, unseen = values[:size][fitted], values[size:][fresh]
        counted = {"valid_draws": len(known)}
        self._diagnose_tail(target, present(values))
        if not self._can_share_out(target, known, len(known)):
            return [(counted, None)] * len(self.pointers)
        surrogate = Surrogate(self.design.levels(0, size)[fitted], known - known.mean())
        whole = first_order = None
        if len(unseen) >= MIN_DRAWS and not is_constant(unseen):
            whole, first_order = surrogate.r_squared(self.design.levels(size, 2 * size)[fresh], unseen - known.mean())
        terms = len(surrogate.terms) - 1
        self.fits.append(
            {"target": target, "r_squared": whole, "first_order_r_squared": first_order, "term_count": terms}
        )
        if whole is None or whole < GOOD_R_SQUARED:
            state = "could not be tested" if whole is None else f"has an R² of only {whole:.2f}"
            self.run.warn(
                "poor_fit",
                f"The fit to {self.names.target(target)} {state} on fresh draws. The indices describe only the part "
                "that it explains, and an input with no index may still matter. Try more draws, ranks, or the method "
                "sobol.",
            )
        alone, together = surrogate.shares()
        pairs = [
            {
                "target": target,
                "input": self.pointers[i],
                "other_input": self.pointers[j],
                "second_order": together[i, j],
            }
            for i, j in np.argwhere(together > 1e-6)
        ]
        self.pairs += sorted(pairs, key=lambda pair: -pair["second_order"])
        return [({**counted, "first_order": share}, share or None) for share in alone.tolist()]

    def _one_at_a_time(self, target: str, values: Floats) -> Scored:
        """Sensitivity index = (max - min) / max, and relative deviation = sd / mean, with no unit (Gomez 2015)."""
        # Ratios to a mean or a maximum say nothing once a target can be negative.
        is_signed = bool((values < 0).any())
        scored: Scored = []
        for line in values.reshape(len(self.pointers), -1):
            everywhere, middles = present(line), present(line[1:-1])
            columns: Json = {"valid_draws": len(middles)}
            if len(middles) < 2:
                scored.append((columns, None))
                continue
            (mean, sd), least, most = mean_and_sd(middles), everywhere.min(), everywhere.max()
            columns |= {
                "sensitivity_index": (most - least) / most if most > 0 else (0.0 if least == most else None),
                "relative_deviation": sd / abs(mean) if mean else (None if sd else 0.0),
                "minimum": least,
                "maximum": most,
            }
            scored.append((columns, sd if is_signed else columns["relative_deviation"]))
        name = self.names.target(target)
        if lost := [pointer for pointer, (_, score) in zip(self.pointers, scored, strict=True) if score is None]:
            inputs = listing(map(self.names.input, lost))
            self.run.warn("too_few_values", f"{name} had a value in too few draws of {inputs} for an index.")
        if is_signed:
            self.run.warn(
                "target_is_negative",
                f"{name} goes below 0, where both ratios mislead or do not exist. The inputs are ranked by its "
                "standard deviation instead; read minimum and maximum.",
            )
        return scored

    def _can_share_out(self, target: str, values: Floats, draws: int) -> bool:
        name = self.names.target(target)
        if draws < MIN_DRAWS:
            self.run.warn("too_few_values", f"Too few draws gave {name} a value, so some or all indices are null.")
            return False
        if is_constant(values):
            self.run.warn("target_is_constant", f"{name} does not change, so it has no variance to share out.")
            return False
        return True

    def _diagnose_tail(self, target: str, values: Floats) -> None:
        advice = "Narrow the ranges." if self.inputs.on_ranks else "Working on ranks gives steady indices."
        diagnose_tail(self.names.target(target), values, advice, self.run)
