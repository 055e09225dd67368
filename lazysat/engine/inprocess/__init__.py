"""Work between turns of search: simplify, eliminate, vivify, rephase and walk."""
