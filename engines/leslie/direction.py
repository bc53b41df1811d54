"""Which way a growth rate points, and how that reads in a sentence."""

# A growth rate this near 1 is printed as 1.000.
STEADY_WITHIN = 5e-4


def direction(growth_rate: float) -> int:
    """1 for growth, -1 for decline and 0 for a steady stock."""
    if abs(growth_rate - 1) < STEADY_WITHIN:
        return 0
    return 1 if growth_rate > 1 else -1


def yearly_change(growth_rate: float) -> str:
    """A yearly multiplier as a signed percentage: +5.7%."""
    if not direction(growth_rate):
        return "0.0%"
    return f"{growth_rate - 1:+.1%}"
