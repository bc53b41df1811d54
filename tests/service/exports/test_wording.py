"""Values and units as a report shows them."""

import pytest

from service.exports.prose import plain_description, plain_message
from service.exports.terms import terms_in
from service.exports.wording import column_of


def column(unit, name="amount", currency=None, **field):
    return column_of(name, {"x-unit": unit, **field}, currency, {"weight_unit": "lb"})


@pytest.mark.parametrize(
    ("shown_as", "value", "text"),
    [
        (column("km2"), 52.155, "52.2 km²"),
        (column("fish"), 123456.7, "123,500 fish"),
        (column("trips", type="integer"), 12345, "12,345 trips"),
        (column("fraction"), 0.18649, "18.6%"),
        (column("fraction"), -2.2e-16, "0%"),
        (column("fraction", "slopes_p_value"), 0.0312, "0.0312"),
        (column("1", "relative_yield"), 1.25, "125%"),
        (column("year", type="integer"), 2004, "2004"),
        (column("1", "seed", type="integer"), 4_000_000_001, "4000000001"),
        (column("money"), 1.356e9, "1.36 billion"),
        (column("money", currency="$"), -1.356e9, "-$1.36 billion"),
        (column("money/weight_unit", currency="EUR"), 3.456, "3.46 EUR per lb"),
        (column("money/km2", currency="£"), 1e7, "£10 million per km²"),
        (column("money/fish"), 2.0, "2 per fish"),
        (column("", enum=["fishing_cut"]), "fishing_cut", "Fishing cut"),
        (column("", "length_unit", enum=["cm"]), "cm", "cm"),
        (column(""), "gag_grouper", "gag grouper"),
        (column(""), "Reef_A.csv", "Reef_A.csv"),
        (column("", "id"), "pu_12", "pu_12"),
        (column("degrees"), -85.31234, "-85.31234 degrees"),
        (column("fish"), [1000.0, 2500.0], "1,000; 2,500"),
        (column("kg"), 1.17e-8, "1.17 \u00d7 10\u207b\u2078 kg"),
        (column("fraction"), 2e-7, "2 \u00d7 10\u207b\u2075%"),
        (column("km"), None, "\u2013"),
    ],
)
def test_a_value_reads_with_its_unit(shown_as, value, text):
    assert shown_as.with_unit(value) == text


def test_an_input_keeps_every_digit():
    assert column("fraction").exact(0.07) == "7%"
    assert column("money").exact(10_237_594.25) == "10,237,594.25"
    assert column("1").exact([0.123456, 2.0]) == "0.123456, 2"
    assert column("").exact(["red_sea_urchin", "Reef_A"]) == "red sea urchin, Reef_A"


def test_a_figure_that_has_a_value_is_not_told_what_none_would_mean():
    assert (
        column("year", description="Year of payback; null if under 0.5 is left. From 1.").gloss
        == "Year of payback. From 1."
    )
    assert column("", "proposal", description="The proposal.").gloss == ""


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("The input varied, as a pointer.", "The input varied."),
        ("As demand-fit gives it; null for none.", "As \u201cPrice from landings\u201d gives it; blank for none."),
        ("The preset's `max_age`, or days_fished.", "The example's \u201cGreatest age\u201d, or days fished."),
    ],
)
def test_a_description_is_put_in_the_words_of_the_pages(written, plain):
    assert plain_description(written, {"max_age": "Greatest age"}) == plain


def test_a_message_keeps_the_names_that_are_peoples_own():
    said = 'my_file.csv: \'max_age\' and null_site could be max_age. Use the option columns: {"max_age": "A"}.'
    assert plain_message(said, {"max_age": "Age"}) == (
        "my_file.csv: 'max_age' and null_site could be \u201cAge\u201d. Use the choice \u201cColumn of the file\u201d."
    )


def test_a_message_gives_a_process_by_its_title_but_not_a_file_that_is_named_for_one():
    said = plain_message("size-limit.csv: The process demand-fit fits it.", {})
    assert said == "size-limit.csv: \u201cPrice from landings\u201d fits it."


def test_a_term_is_found_only_as_a_word():
    assert list(terms_in(["The spread in spring", "of two FLEPs and the SPR."])) == ["FLEP", "SPR"]
