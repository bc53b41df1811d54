import pytest

from engines.core.phrases import figure, listing, money, percent


@pytest.mark.parametrize(
    ("value", "said"),
    [
        (-0.0, "0"),
        (0.04166, "0.0417"),
        (0.9996, "0.9996"),
        (1, "1"),
        (1.0041, "1.004"),
        (52.15001, "52.2"),
        (-6460.2, "-6,460"),
        (123_456, "123,500"),
        (999_999, "1 million"),
        (1.357e9, "1.36 billion"),
    ],
)
def test_a_figure_has_three_or_four_digits(value, said):
    assert figure(value) == said


def test_shares_amounts_and_lists_read_as_in_a_sentence():
    assert percent(0.1864) == "18.6%"
    assert [money(-1200, {"currency": sign}) for sign in (None, "$", "PHP")] == ["-1,200", "-$1,200", "-1,200 PHP"]
    assert [listing("abcd"[:count], limit=3) for count in (1, 3, 4)] == ["a", "a, b and c", "a, b, c and 1 more"]
