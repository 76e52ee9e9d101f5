"""Data in the languages of modelling tools. It is parsed, by `ast` or a grammar in `grammars/`, and never run."""
