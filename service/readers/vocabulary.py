"""The words that people head their columns with, beyond those that each field declares."""

_WEIGHTS = "pounds lbs lb kg kilograms kilos tonnes metric_tons"
_MONEY = "value dollars usd euros ex_vessel_value landed_value landings_value landings value_landed sales"

# Tried only if no column has the field's own name or one that it declares.
SYNONYMS = {
    name: spellings.split()
    for name, spellings in {
        "year": "yr yyyy sample_year survey_year landing_year year_landed",
        "month": "mon mo mth landing_month",
        "date": "date_landed landed_date catch_date survey_date sampling_date trip_date event_date year_month period",
        "count": "number numbers num no freq counts fish n_fish num_fish no_fish number_of_fish no_of_fish fish_count "
        "number_at_length no_at_length number_measured individuals abundance quantity qty tally catch total_number "
        "total_count",
        "trip": "trip_no trip_number trip_code",
        "price": "mean_price average_price avg_price unit_price ex_vessel_price dockside_price",
        "landings_kg": f"landed landed_weight weight_landed catch weight quantity {_WEIGHTS}",
        "revenue": _MONEY,
    }.items()
}

SPECIES_HEADERS = {"species", "spp", "sp", "taxon", "commonname", "scientificname", "speciesname", "speciescode"}

# A column headed with one of these words says which group a row belongs to.
GROUP_WORDS = set(
    """
    species spp sp taxon common scientific stock population sex gender stage morph pattern platoon birth settlement
    site station stationcode location locality place area region zone reef island bay port state country stratum
    transect habitat depth mpa reserve protection treatment group sensor logger buoy
    gear fleet flt sector fishery method mode survey source part partition disposition
    parameter variable characteristic statistic scenario model run iter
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
MEASUREMENT_WORDS = {
    "weight",
    "wt",
    "mass",
    "age",
    "length",
    "tl",
    "fl",
    "sl",
    "girth",
    "maturity",
    "temp",
    "id",
    "tag",
}

# Beside a table by age or length, a column of numbers headed with only these words sums up its row.
SUMMARY_WORDS = set(
    """
    total totals grand sum all mean average n number numbers fish count sample samples size nsamp nsamps effn input
    ssb tsb biomass f fbar catch landings trips hauls effort length thousands millions
    """.split()  # noqa: SIM905
)
