"""The weighted search, its windows, and the lemmas that they prove."""
