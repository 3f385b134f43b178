"""The report's look, for an analyst's own charts."""

from typing import Any

from ..exhibits.charts import AMBER, BLUE, GREEN, GREY, INK, RED, WIDTH, theme


def set_theme() -> None:
    """Give all later charts of seaborn and matplotlib the report's style and colours, and the width of its page."""
    import matplotlib as mpl
    import seaborn as sns

    own: dict[Any, Any] = {"figure.figsize": (WIDTH, 3.4), "figure.dpi": 150, "interactive": mpl.is_interactive()}
    mpl.rcParams.update(theme() | own)
    sns.set_palette([BLUE, AMBER, GREEN, RED, GREY, INK])
