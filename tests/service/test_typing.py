"""What people type into forms."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.web.forms.typed import as_typed, from_typed

SHARE = {"type": "number", "x-unit": "fraction"}
AMOUNT = {"type": "number", "x-unit": "money"}
RATE = {"type": "number", "x-unit": "1/year"}
NUMBERS = {"type": "array", "items": {"type": "number"}, "x-unit": "fraction"}
ID = {"anyOf": [{"type": "string"}, {"type": "integer"}]}
WEIGHTS = {"type": "object", "additionalProperties": {"type": "number"}, "x-unit": "1"}


@pytest.mark.parametrize(
    ("text", "schema", "value"),
    [
        ("7%", SHARE, 0.07),
        (" 5.8 % ", SHARE, 0.058),
        ("0,25", SHARE, 0.25),
        ("12,000,000", AMOUNT, 12_000_000),
        ("12 000 000", AMOUNT, 12_000_000),
        ("1.234,5", AMOUNT, 1234.5),
        ("1,234", AMOUNT, 1234),
        ("$1.1 million", AMOUNT, 1_100_000),
        ("-$40", AMOUNT, -40),
        ("2e-8", AMOUNT, 2e-8),
        ("0.1, 0.2, 30%", NUMBERS, [0.1, 0.2, 0.3]),
        ("0.1,0.2", NUMBERS, [0.1, 0.2]),
        ("0,1\r\n0,2\r\n", NUMBERS, [0.1, 0.2]),
        ("1,000; 2,000", NUMBERS, [1000, 2000]),
        ("0.1\r\n\r\n0.3\r\n", NUMBERS, [0.1, None, 0.3]),
        ("0.1;\n0.2; ; 0.4;", NUMBERS, [0.1, 0.2, None, 0.4]),
        ("12", ID, 12),
        ("007", ID, "007"),
        ("hopeful = 1; grim = 25%", WEIGHTS, {"hopeful": 1, "grim": 0.25}),
        ("Whole otoliths", {"type": "string", "enum": ["whole_otoliths"]}, "whole_otoliths"),
        ("TRUE", {"type": "boolean"}, True),
        ("  ", AMOUNT, None),
    ],
)
def test_a_value_is_read_as_it_was_meant(text, schema, value):
    assert from_typed(text, schema) == value


@pytest.mark.parametrize(
    ("text", "schema"),
    [("20%", RATE), ("1,2,3", AMOUNT), ("nan", AMOUNT), ("1e999", AMOUNT), ("a = 1; a = 2", WEIGHTS), ("1", WEIGHTS)],
)
def test_doubtful_text_is_left_for_validation_to_refuse(text, schema):
    assert from_typed(text, schema) == text


def test_one_number_with_a_comma_is_not_guessed_to_be_a_list_of_one_or_of_two():
    assert from_typed("100,200", NUMBERS) == ["100,200"]


@given(st.lists(st.floats(-1e18, 1e18), min_size=1, max_size=4))
def test_numbers_come_back_exactly(numbers):
    assert from_typed(as_typed(numbers, NUMBERS), NUMBERS) == numbers
    assert from_typed(as_typed(numbers[0], AMOUNT), AMOUNT) == numbers[0]
