"""Inputs and result of reef-survey."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.core.fields import Fraction, Inputs, Model, Name, RefusalError, about, suggest
from schemas.core.results import Result
from schemas.reef_production.production import MAX_SPECIES, Density, Growth, ReefExclusivity, SpeciesName

Catch = Annotated[float, Field(ge=0, le=1e12)]


def _as_text(value: Any) -> Any:
    # Studies and periods often go by a number or a year.
    return f"{value:.15g}" if type(value) in (int, float) and abs(value) < 1e15 else value


Label = Annotated[Name, BeforeValidator(_as_text)]


class PairedCatch(Model):
    """One species' mean catch in a sample, on the reef and on bare bottom nearby."""

    study: Annotated[Label, about("The study.")]
    species: Annotated[Name, about("The species.")]
    period: Annotated[Label, about("The month or season sampled.", headers=["season", "month"])]
    gear: Annotated[Name, about("The gear. One name is taken to fish alike in every study.")]
    on_reef: Annotated[Catch, about("Mean catch of a sample on the reef.", "fish")]
    off_reef: Annotated[
        Catch | None, about("The same off the reef. Without it the row serves only to convert traps.", "fish")
    ] = None
    sampled_area_m2: Annotated[
        float | None,
        about(
            "Area of one sample; none for traps and other gear with no area.", "m2", headers=["area"], ge=1e-4, le=1e9
        ),
    ] = None


class SurveyedSpecies(Growth):
    """What the catches cannot tell. Its growth is passed on, for reef-production."""

    demersal: Annotated[bool | None, about("Whether it lives on the bottom; if unknown, it is taken not to.")] = None
    reef_diet_share: Annotated[Fraction | None, about("Share of its food that grows on the reef.", "fraction")] = None


class ReefSurveyInputs(Inputs):
    catches: Annotated[
        list[PairedCatch],
        about(
            "A row for each study, species, period and gear.",
            file="table",
            role="subject",
            min_length=1,
            max_length=200_000,
        ),
    ]
    species: Annotated[
        dict[Name, SurveyedSpecies], about("Habits and growth of the species, by name.", max_length=MAX_SPECIES)
    ] = {}
    conversion_species: Annotated[
        list[Name] | None,
        about(
            "Species through which trap counts become densities; by default all that both kinds of gear caught.",
            advanced=True,
            min_length=1,
            max_length=MAX_SPECIES,
        ),
    ] = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        has_area: dict[tuple[str, str], bool] = {}
        for index, row in enumerate(self.catches):
            measured = row.sampled_area_m2 is not None
            if has_area.setdefault((row.study, row.gear), measured) != measured:
                detail = f"Some rows of {row.gear} in {row.study} have an area and some do not; give it in all or none."
                raise RefusalError(detail, "catches", index, "sampled_area_m2")
        if all(row.off_reef is None for row in self.catches):
            raise RefusalError("No row has a catch off the reef to compare with.", "catches", 0, "off_reef")
        caught = dict.fromkeys(row.species for row in self.catches)
        if len(caught) > MAX_SPECIES:
            raise RefusalError(f"The catches name {len(caught):,} species; the limit is {MAX_SPECIES:,}.", "catches")
        for index, name in enumerate(self.conversion_species or ()):
            if name not in caught:
                detail = f"The catches have no species '{name}'. {suggest(name, caught)}"
                raise RefusalError(detail.strip(), "conversion_species", index)
        return self


class SpeciesToCredit(Growth):
    density_per_10m2: Density
    reef_exclusivity: ReefExclusivity


class ReefSurveySummary(Model):
    species_count: Annotated[int, about("Species in the catches.", "species", label="Species surveyed")]
    enhanced_count: Annotated[int, about("Species that the reef enhances.", "species", label="Species enhanced")]
    density_per_10m2: Annotated[
        float, about("Fish that the reef adds, of all the species that it enhances.", "fish/10m2", label="Fish added")
    ]
    species: Annotated[
        dict[str, SpeciesToCredit], about("The enhanced species that have a density: reef-production's `species`.")
    ]
    could_be_noise_count: Annotated[
        int | None,
        about(
            "Enhanced species whose verdict noise alone could give.", "species", label="Verdicts that could be noise"
        ),
    ] = None


class SpeciesVerdict(Model):
    species: SpeciesName
    enhancement: Annotated[Literal["recruitment", "growth", "none"], about("What the reef enhances.")]
    density_per_10m2: Annotated[float | None, about("On minus off at the peak, if it is enhanced.", "fish/10m2")]
    density_source: Annotated[Literal["area", "traps"] | None, about("The kind of gear behind that density.")]
    reef_exclusivity: Annotated[float | None, about("Share of growth owed to the reef, if enhanced.", "fraction")]
    study_count: Annotated[int, about("Studies of both habitats that caught it.", "studies")]
    enhanced_study_count: Annotated[int, about("Those that caught more on the reef.", "studies")]
    reef_only_study_count: Annotated[int, about("Those that caught it only there.", "studies")]
    chance_of_noise: Annotated[
        float | None, about("Chance of catches that favour the reef as much, if it had no effect.", "fraction")
    ] = None


class StudyFinding(Model):
    species: SpeciesName
    study: Annotated[str, about("Study.")]
    on_reef: Annotated[float, about("Catches on the reef, summed over periods and gears.", "fish")]
    off_reef: Annotated[float, about("The same off the reef.", "fish")]
    ratio: Annotated[float | None, about("On over off, as densities if there are any; null if off is 0.", "1")]
    on_reef_per_10m2: Annotated[float | None, about("Mean density on the reef, by gear with an area.", "fish/10m2")] = (
        None
    )
    off_reef_per_10m2: Annotated[float | None, about("The same off the reef.", "fish/10m2")] = None


class PeakDensity(Model):
    species: SpeciesName
    study: Annotated[str, about("Study.")]
    period: Annotated[str, about("Period of the greatest density on the reef.")]
    on_reef_per_10m2: Annotated[float, about("Density on the reef then.", "fish/10m2")]
    off_reef_per_10m2: Annotated[float, about("Density off the reef then.", "fish/10m2")]
    density_per_10m2: Annotated[float, about("On minus off.", "fish/10m2")]


class TrapConversion(Model):
    gear: Annotated[str, about("Gear that samples no set area.")]
    density_per_catch: Annotated[float, about("Density on the reef for each fish in a sample.", "1/10m2")]
    through_species: Annotated[str, about("Species that both it and gear with an area caught on the reef.")]


class ReefSurveyTables(Model):
    species: Annotated[list[SpeciesVerdict], about("The verdict on each species.")]
    studies: Annotated[list[StudyFinding], about("What each study found.")]
    peaks: Annotated[list[PeakDensity], about("The seasonal peaks that are averaged into each density.")]
    conversions: Annotated[list[TrapConversion], about("How trap counts become densities.")]


class ReefSurveyResult(Result):
    summary: ReefSurveySummary
    tables: ReefSurveyTables
