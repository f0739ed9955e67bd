"""`surfacelp train`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
import numpy as np

from surfacelp import InputError
from surfacelp.plugin import FloatArray, import_extra, require_outputs
from surfacelp_visual import training
from surfacelp_visual.fields import FIELDS, receptive_field
from surfacelp_visual.network import MOST_VARIABLES, SHIPPED_SIZES, file_name, save

# The last size whose field is hypercubic unless told. That field triples with each variable.
_LAST_HYPERCUBIC = 7
# The images of a larger field would take gigabytes.
_MOST_POINTS = 5000


@click.command(context_settings={"show_default": True})
@click.option(
    "-n",
    "--variables",
    "sizes",
    type=click.IntRange(2, MOST_VARIABLES),
    multiple=True,
    default=list(SHIPPED_SIZES),
    metavar="N",
    help="The size to train for. Repeatable.",
)
@click.option("--output", default=".", metavar="FOLDER", help="Where to write each visual-N.npz.")
@click.option(
    "--field",
    "shape",
    type=click.Choice(list(FIELDS)),
    help=f"[default: hypercubic up to {_LAST_HYPERCUBIC} variables, then cruciform]",
)
@click.option("--density", default=3, help="The field's points along an axis; odd.")
@click.option("--examples", type=click.IntRange(min=1), help="Images to learn.  [default: by the size]")
@click.option("--epochs", type=click.IntRange(min=1), default=training.EPOCHS, help="Passes over the images.")
@click.option("--seed", type=click.IntRange(min=0), default=0, help="Decides the problems and the weights.")
def train(
    sizes: tuple[int, ...],
    output: str,
    shape: str | None,
    density: int,
    examples: int | None,
    epochs: int,
    seed: int,
) -> None:
    """Train networks for the method 'visual'.

    The defaults make the shipped networks again. To use one, solve with -m visual -o network=FILE.
    """
    fields = {n: _field(n, shape, density) for n in sizes}
    import_extra("sklearn", "train")
    paths = _writable_paths(Path(os.path.expanduser(output)), sizes)
    for n, field in fields.items():
        with _progress_bar(f"{n} variables") as report:
            network = training.fit(field, examples or training.usual_examples(n), epochs, seed, report)
        save(network, paths[n])
        error = np.median(training.angle_errors(network, seed))
        click.echo(f"Wrote {paths[n]}; its median error on new images is {error:.1f} degrees")


def _field(variables: int, shape: str | None, density: int) -> FloatArray:
    usual = "hypercubic" if variables <= _LAST_HYPERCUBIC else "cruciform"
    return receptive_field(shape or usual, variables - 1, density, _MOST_POINTS)


def _writable_paths(folder: Path, sizes: tuple[int, ...]) -> dict[int, Path]:
    """Make the folder, and refuse before the long work any file that could not be written after it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}") from None
    paths = {n: folder / file_name(n) for n in sizes}
    require_outputs(map(str, paths.values()))
    return paths


@contextmanager
def _progress_bar(label: str) -> Iterator[training.Report]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), redirect_stdout=False, refresh_per_second=2) as progress:
        bar = progress.add_task(label, total=1)
        yield lambda share: progress.update(bar, completed=share)
