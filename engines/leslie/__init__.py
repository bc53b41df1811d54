"""Age-structured growth, and reef restoration against a fishing cut (Millstein 2009)."""
