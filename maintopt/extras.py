"""What to tell a user whose install lacks one of the extras."""

import importlib.metadata
import importlib.util
import sys


def how_to_install(extra: str) -> str:
    """Return a remedy that works however maintopt was installed, and from any folder.

    It names the extra's own packages, since ``maintopt[...]`` could send an installer to look on an index.
    """
    try:
        declared = [each.partition(";") for each in importlib.metadata.requires("maintopt") or ()]
    except importlib.metadata.PackageNotFoundError:
        return f'In the checkout, run: python -m pip install ".[{extra}]"'
    wanted = " ".join(
        f'"{name.strip()}"' for name, _, marker in declared if marker.strip("'\"").endswith(extra)
    )
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    # An environment that uv made has no pip.
    installer = (
        f"{python} -m pip install" if importlib.util.find_spec("pip") else f"uv pip install -p {python}"
    )
    return f"Add the extra '{extra}' with: {installer} {wanted}"
