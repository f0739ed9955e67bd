"""`surfacelp generate`."""

from collections.abc import Callable, Mapping
from dataclasses import make_dataclass
from functools import partial
from inspect import signature

import click

from surfacelp.cli import arguments
from surfacelp.cli.convert import save
from surfacelp.errors import unknown_name
from surfacelp.generators.families import FAMILIES
from surfacelp.options import parse_options
from surfacelp.paths import require_outputs
from surfacelp.problem import Problem

seed = click.option("--seed", type=int, default=0, show_default=True, help="The seed of a random family.")


class _WithFamilies(click.Command):
    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Families"):
            formatter.write_dl([(name, _describe(family)) for name, family in FAMILIES.items()])


@click.command(cls=_WithFamilies, no_args_is_help=True)
@click.argument("family")
@click.argument("size", type=int)
@click.argument("output", type=click.Path(readable=False))
@seed
@arguments.options("family")
def generate(family: str, size: int, output: str, seed: int, options: tuple[str, ...]) -> None:
    """Write a test problem to an .mps, .lp or .mtx file."""
    make = maker(family, seed, arguments.key_values(options))
    require_outputs([output])
    save(make(size), output)


def maker(name: str, seed: int, given: Mapping[str, str]) -> Callable[[int], Problem]:
    """The function from a size to that member of the family."""
    family = FAMILIES.get(name.lower().replace("_", "-"))
    if family is None:
        raise unknown_name("family", name, FAMILIES)
    own = _own_options(family)
    for key in given.keys() - own.keys():
        raise unknown_name(f"option of {name}:", key, own)
    schema = make_dataclass("Options", [(key, own[key]) for key in given])
    return partial(family, seed=seed, **vars(parse_options(schema, given)))


def _own_options(family: Callable[..., Problem]) -> dict[str, type]:
    parameters = signature(family).parameters
    return {key: parameter.annotation for key, parameter in parameters.items() if key not in ("size", "seed")}


def _describe(family: Callable[..., Problem]) -> str:
    options = "".join(f" (-o {key}=...)" for key in _own_options(family))
    return f"{family.__doc__}{options}"
