"""Numbers from models. Nothing here reads a file or calls a solver."""
