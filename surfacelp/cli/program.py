"""Finds each command when it is asked for, and turns every expected failure into a line and an exit code."""

import sys
import warnings
from importlib import import_module
from typing import Any, NoReturn

import click

from surfacelp.cli import ranks, terminal
from surfacelp.errors import InputError, unknown_name
from surfacelp.parallel.errors import RankError

COMMANDS = "surfacelp.commands"
ANSWERED, NO_ANSWER, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_BUILT_IN = ("solve", "demo", "explain", "plot", "compare", "bench", "methods", "convert", "generate")
_ON_RANKS = ("solve", "demo", "explain")


class Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*_BUILT_IN, *sorted(_plugin_commands().keys() - _BUILT_IN)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _BUILT_IN:
            return getattr(import_module(f"surfacelp.cli.{cmd_name}"), cmd_name)
        point = _plugin_commands().get(cmd_name)
        if point is None and ctx.resilient_parsing:
            return None
        if point is None:
            raise unknown_name("command", cmd_name, self.list_commands(ctx))
        return _load_command(point)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        # This comes before the command's imports, so that BLAS can still be held to one thread a rank.
        if args[0] in _ON_RANKS and not ctx.resilient_parsing:
            ranks.take_part(ctx)
        return super().resolve_command(ctx, args)

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        kwargs["standalone_mode"] = False
        try:
            with warnings.catch_warnings(), terminal.forgiving_streams():
                warnings.showwarning = lambda message, *_, **__: terminal.warn(str(message))
                warnings.simplefilter("default", UserWarning)
                code: object = super().main(*args, **kwargs)
        except (
            click.ClickException,
            click.Abort,
            KeyboardInterrupt,
            InputError,
            RankError,
            MemoryError,
        ) as error:
            with terminal.forgiving_streams():
                code = _report(error)
        sys.exit(code if isinstance(code, int) else ANSWERED)


def _report(error: BaseException) -> int:
    if isinstance(error, click.ClickException):
        error.show()
        return error.exit_code
    if isinstance(error, click.Abort | KeyboardInterrupt):
        terminal.remark("Interrupted.")
        return INTERRUPTED
    terminal.remark(f"Error: {'There is not enough memory.' if isinstance(error, MemoryError) else error}")
    return BAD_INPUT if isinstance(error, InputError) else NO_ANSWER


def _plugin_commands() -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=COMMANDS)}


def _load_command(point: Any) -> click.Command:
    """A command that fails to load says so when it is run, and leaves the others and the help alone."""
    try:
        command = point.load()
        if not isinstance(command, click.Command):
            raise TypeError("it is not a Click command")
    except Exception as error:
        cause = (
            f"The command {point.name!r} failed to load from {point.value}: {type(error).__name__}: {error}"
        )
    else:
        return command

    def refuse() -> None:
        raise InputError(cause)

    anything = {"ignore_unknown_options": True, "allow_extra_args": True}
    return click.Command(point.name, anything, refuse, help="(failed to load)", add_help_option=False)
