"""Work between spells of search: simplify, eliminate, vivify, rephase and walk."""
