"""What a pane's plots are called, with axis labels in TeX."""

from typing import NamedTuple

from .panes import Pane

TEX = {
    "p_c": "p_c",
    "inverse_nu": r"1/\bar\nu",
    "beta_nu": r"\beta/\bar\nu",
    "gamma_nu": r"\gamma/\bar\nu",
    "theta": r"\theta",
    "theta_minus": r"\theta^{\ominus}",
    "theta_plus": r"\theta^{\oplus}",
}
# Pane name -> title, x, y.
_RAW = {
    "P": ("P(p)", "p", "P"),
    "S": ("S(p)", "p", "S"),
    "P_plus": ("P⁺ by run", "P^{+}", r"\mathrm{density}"),
    "S_plus": ("S⁺ by run", "S^{+}", r"\mathrm{density}"),
    "P_minus": ("P⁻ by run", "P^{-}", r"\mathrm{density}"),
    "S_minus": ("S⁻ by run", "S^{-}", r"\mathrm{density}"),
    "theta": ("p(t)", "t", "p"),
    "theta_minus": ("Early p(t)", "t", "p"),
    "theta_plus": ("Late p(t)", "t", "p"),
}


class Labels(NamedTuple):
    """A plain title, and the raw and rescaled axes in TeX without delimiters."""

    title: str
    x: str
    y: str
    rescaled_x: str
    rescaled_y: str


def labels(pane: Pane) -> Labels:
    """Name a pane and its axes."""
    title, x, y = _RAW[pane.name]
    x_factor, y_factor = (
        rf"\,N^{{{'-' * (power.sign < 0)}{TEX[power.parameter]}}}" if power else ""
        for power in (pane.scaling.x, pane.scaling.y)
    )
    centred = "(p - p_c)" if pane.scaling.on_p_c else "(p - p_c(N))"
    return Labels(title, x, y, (centred if x == "p" else x) + x_factor, y + y_factor)
