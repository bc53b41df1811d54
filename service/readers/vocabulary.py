"""The words that people head their columns with, beyond those that each field declares."""

from schemas.core.outline import Schema

_WEIGHTS = "pounds lbs lb kg kilograms kilos tonnes metric_tons"
_MONEY = "value dollars usd euros ex_vessel_value landed_value landings_value landings value_landed sales"

# Tried only if no column has the field's own name or one that it declares.
SYNONYMS = {
    name: spellings.split()
    for name, spellings in {
        "year": "yr yyyy sample_year survey_year landing_year year_landed",
        "month": "mon mo mth landing_month",
        "days": "days_at_sea days_absent days_out sea_days trip_days trip_length trip_duration duration",
        "species": "common_name scientific_name taxon",
        "fishing_mortality": "fbar",
        "mean_length_mm": "lbar average_length mean_fl mean_tl mean_fork_length mean_total_length",
        "date": "date_landed landed_date catch_date survey_date sampling_date trip_date event_date year_month period",
        "count": "number numbers num no freq counts fish n_fish num_fish no_fish number_of_fish no_of_fish fish_count "
        "number_at_length no_at_length number_measured individuals abundance quantity qty tally catch total_number "
        "total_count cnt nb canum no_at_lngt hl_no_at_lngt",
        "trip": "trip_no trip_number trip_code",
        "price": "mean_price average_price avg_price unit_price ex_vessel_price dockside_price",
        "landings_kg": f"landed landed_weight weight_landed catch harvest weight quantity volume {_WEIGHTS}",
        "revenue": _MONEY,
    }.items()
}

# Words that may stand before or after a field's name without changing what it holds: 'Total fuel cost'.
_ANY_FIELD = "name code"
_AMOUNTS = "total gross cost costs expense expenses trip landed live whole round sold"
_QUALIFIERS = {
    "count": "total of fish atlength measured caught observed obs sampled count",
    "length_mm": "fish measured observed",
    "celsius": "daily monthly mean average avg sea water surface bottom observed",
    "price": "mean average avg monthly real nominal",
    "fleet": "name code type",
    "gear": "name code type",
    "on_reef": "catch count number fish",
    "off_reef": "catch count number fish",
    "sampled_area_m2": "sampled total",
    "month": "name number no num",
    "year": "fishing calendar catch",
    "numbers": "stock total of fish",
}


def qualifiers(name: str, schema: Schema) -> list[str]:
    return _QUALIFIERS.get(name, _AMOUNTS if schema.get("x-unit") in ("money", "kg") else _ANY_FIELD).split()


SPECIES_HEADERS = {"species", "spp", "sp", "taxon", "commonname", "scientificname", "speciesname", "speciescode"}

# A column headed with one of these words says what each row is a reading of.
KIND_WORDS = {"parameter", "variable", "characteristic"}

# A column headed with one of these words says which group a row belongs to.
GROUP_WORDS = KIND_WORDS | set(
    """
    species spp sp taxon common scientific stock population sex gender stage morph pattern platoon birth settlement
    site station stationcode location locality place area region zone reef island bay port state country stratum
    lake river estuary transect habitat depth mpa reserve protection treatment group sensor logger buoy
    gear fleet flt sector fishery method mode survey source part partition disposition
    statistic scenario model run iter
    """.split()  # noqa: SIM905
)

# A column headed with one of these words is a remark on its row, and changes nothing.
REMARK_WORDS = set(
    """
    note notes comment comments remark remarks flag flags qc qa qualifier approval approved modified
    observer recorder sampler measurer initials nsamp nsamps
    """.split()  # noqa: SIM905
)

# A column headed with only these words says more exactly when a row is from.
TIME_WORDS = set(
    """
    year yr month mon mo day date time datetime timestamp hour hr minute min second week quarter season seas
    doy julian of utc gmt tz timezone sample landing
    """.split()  # noqa: SIM905
)

# A column headed with one of these words is another measurement of a fish, and no count of them.
MEASUREMENT_WORDS = set("weight wt mass age length tl fl sl girth maturity temp id tag".split())  # noqa: SIM905

# Beside a table by age or length, a column of numbers headed with only these words sums up its row.
SUMMARY_WORDS = set(
    """
    total totals grand sum all mean average n number numbers fish count sample samples size nsamp nsamps effn input
    ssb tsb biomass f fbar catch landings trips hauls effort length thousands millions
    """.split()  # noqa: SIM905
)
