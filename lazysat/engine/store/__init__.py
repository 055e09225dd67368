"""The layouts and their invariants: records, ranges, watchers, the trail and the orders."""
