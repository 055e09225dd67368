"""The paper: how a generator is made, watched, propagated and read as a reason.

An ordinary clause is the generator with one instantiation, so every derivation passes through here.
design/generators.md follows one through these files.
"""
