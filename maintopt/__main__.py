"""``python -m maintopt``."""

from maintopt.cli import main

main()
