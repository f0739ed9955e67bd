"""Figures in one style, made without pyplot, so that they need no display and leave no global state."""

from io import BytesIO
from typing import TYPE_CHECKING, Any

from surfacelp.errors import import_extra
from surfacelp.wording import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
else:
    Figure = import_extra("matplotlib.figure", "plot").Figure

INK, FAINT = "#33404d", "#dfe4ea"
# Okabe and Ito's colours, which stay apart for colour-blind readers, and four more.
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
    "#6a3d9a",
    "#8c6d31",
    "#444444",
    "#b5bd00",
)


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows this even if pyplot has never been imported."""
        return rendered(self, "png")


def new_axes(size: tuple[float, float] = (7.5, 5.0), projection: str | None = None) -> Any:
    ax = _Picture(figsize=size, dpi=120, layout="constrained").add_subplot(projection=projection)
    ax.tick_params(colors=INK, labelsize=9)
    if projection is None:
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color(INK)
    return ax


def rendered(figure: Any, kind: str) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()


def colour(k: int) -> str:
    return _COLOURS[k % len(_COLOURS)]


def literal(name: str) -> str:
    """A name as it is, which Matplotlib would otherwise read as a formula between two dollar signs."""
    return printable(name).replace("$", r"\$")


def legend(ax: Any) -> None:
    """Put the legend beside the axes, where it hides nothing, unless the figure is the user's to lay out."""
    if not ax.get_legend_handles_labels()[0]:
        return
    if isinstance(ax.figure, _Picture):
        ax.figure.legend(loc="outside right center", frameon=False, fontsize=9, labelspacing=0.8)
    else:
        ax.legend(fontsize=9)
