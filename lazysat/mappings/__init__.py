"""Find out how a formula repeats. Nothing that is declared is taken on trust."""
