"""Data in the languages of modelling tools. It is parsed by the grammars in `grammars/`, and never run."""
