"""A DataFrame that comes from a what-if."""

import html

import pandas as pd


class WhatIfFrame(pd.DataFrame):
    """A DataFrame that shows `attrs["what_if"]` above itself, as do most that are made from it."""

    @property
    def _constructor(self) -> type["WhatIfFrame"]:
        return WhatIfFrame

    def __repr__(self) -> str:
        return f"{self.attrs.get('what_if', 'What-if.')}\n{super().__repr__()}"

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        return table and f"<p><b>{html.escape(self.attrs.get('what_if', 'What-if.'))}</b></p>{table}"


def marked(frame: pd.DataFrame, notice: str | None) -> pd.DataFrame:
    if notice:
        attrs, frame = frame.attrs, WhatIfFrame(frame)
        frame.attrs = {**attrs, "what_if": notice}
    return frame
