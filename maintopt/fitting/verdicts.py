"""The words in which a fit's table says how far each law can be trusted, and a plan reads that back."""

from collections.abc import Sequence

FITTED = "fitted"
THIN = "too little data to plan on"
UNFIT = "unfit to plan on"
NO_DATA = "too little data"
NO_FIT = "no fit"
NO_LIFE = "not the life of a part"

# What the data says of a failure rate that rises with age.
SHOWN, UNPROVEN, NONE, ASSUMED = "shown", "unproven", "none", "assumed"


def write_laws(sizes: Sequence[float], spreads: Sequence[float]) -> str:
    """Write a law, and those around it that the data also allows, in one cell."""
    return " | ".join([f"{size:.6g} {spread:.5g}" for size, spread in zip(sizes, spreads, strict=True)])


def read_laws(cell: object) -> list[tuple[float, float]]:
    """Return the sizes and spreads in such a cell; none if it holds anything else."""
    try:
        return [(float(size), float(spread)) for size, spread in map(str.split, str(cell).split("|", 100))]
    except ValueError:
        return []
