"""The command line. Each command is a module of this package, or comes from a plugin."""

import click

from surfacelp import __version__
from surfacelp.cli.program import Program

__all__ = ["main"]


@click.group(
    "surfacelp",
    cls=Program,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 for a proven answer, 1 for a stop without one, 2 for bad input, 130 for Ctrl-C.",
)
@click.version_option(__version__, prog_name="surfacelp")
def main() -> None:
    """Solve linear programs by walking the surface of the feasible polytope.

    To see it work, run: surfacelp demo
    """
