"""Finds each command when it is asked for, and turns every expected failure into a line and an exit code."""

import sys
import warnings
from importlib import import_module
from typing import Any, NoReturn

import click

from surfacelp.cli import terminal
from surfacelp.errors import InputError, unknown_name

COMMANDS = "surfacelp.commands"
ANSWERED, NO_ANSWER, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_BUILT_IN = ("solve", "demo", "explain", "plot", "compare", "bench", "methods", "convert", "generate")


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

    def main(self, *args: Any, **kwargs: Any) -> NoReturn:
        with warnings.catch_warnings(), terminal.forgiving_streams():
            warnings.showwarning = lambda message, *_, **__: terminal.warn(str(message))
            warnings.simplefilter("default", UserWarning)
            sys.exit(self._exit_code(*args, **kwargs | {"standalone_mode": False}))

    def _exit_code(self, *args: Any, **kwargs: Any) -> int:
        try:
            code = super().main(*args, **kwargs)
            sys.stdout.flush()
        except click.ClickException as error:
            error.show()
            return error.exit_code
        except (click.Abort, KeyboardInterrupt):
            terminal.remark("Interrupted.")
            return INTERRUPTED
        except InputError as error:
            terminal.remark(f"Error: {error}")
            return BAD_INPUT
        except MemoryError:
            terminal.remark("Error: there is not enough memory for this problem.")
            return NO_ANSWER
        return code if isinstance(code, int) else ANSWERED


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
