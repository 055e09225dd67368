"""An LRAT checker. It shares no code with the engine, nor with the writer of proofs."""
