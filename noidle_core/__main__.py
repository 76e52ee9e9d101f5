"""`python -m noidle_core` is the `noidle` command."""

from noidle_core.cli import main

main()
