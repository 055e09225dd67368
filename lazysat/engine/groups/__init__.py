"""Generators whose range is a whole group: their instantiations are tested in place.

Every learned clause with the symmetric bit is one. An instantiation that is unit or false *fires*:
it is written out, and is then a generator too. So a small generating set reaches the whole group.
"""
