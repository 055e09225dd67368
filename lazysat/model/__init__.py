"""Values: formulas, what they declare, generators as users see them, horizons and limits."""
