"""A plain explanation of each symbol: shown beside controls, and all together under Help."""

GLOSSARY = {
    "demand": "A request to travel from one node, the origin, to another, the destination.",
    "N": "The number of nodes in the network.",
    "k": "The mean degree: how many edges a node has, on average, at the start.",
    "C": (
        "The budget: a demand is served only if its shortest path is at most this long. "
        "A number, inf (unlimited), log (ln N) or cbrt (the cube root of N). "
        "A duration on a timetable is written as 6 h or 90 min."
    ),
    "t": "Time: the number of demands so far, served or not.",
    "p": "The fraction of the edges that has been used up.",
    "P": "The fraction of the nodes that is in the largest cluster.",
    "S": (
        "The mean size of the cluster that a node outside the largest one belongs to. "
        "It peaks where the network falls apart."
    ),
    "seed": "Fixes every random choice: the same seed and settings give the same run.",
    "p_c": "The threshold: the p at which a very large network loses its giant cluster.",
    "p_c(N)": "The threshold as it appears in networks of N nodes; it tends to p_c as N grows.",
    "p+": "The p just after the largest drop of P in one run (p⁻ is the p just before it).",
    "1/nu": "How fast the transition narrows with size: its width goes as N to the power −1/ν̄.",
    "beta/nu": "How P at the threshold shrinks with size: as N to the power −β/ν̄.",
    "gamma/nu": "How S at the threshold grows with size: as N to the power γ/ν̄.",
    "theta": "How the number of demands needed grows with size: as N to the power θ.",
    "alpha": (
        "How fast the stretch of p in which P falls from 1/2 to 1/√N shrinks with size: "
        "as N to the power −α. α′ says the same of the stretch of t/N²."
    ),
    "event+": (
        "A way to measure: take each run just after the largest drop of P that one edge causes, "
        "then average. event- takes it just before."
    ),
    "correction": (
        "Power laws hold only for very large N. A correction to scaling is how small sizes depart "
        "from them; it is fitted, and taken out."
    ),
    "omega": "How fast the correction to scaling fades with size: as N to the power −ω.",
    "recommended": (
        "The value to quote. It allows for corrections to scaling, and its error covers both the "
        "noise of the runs and the choices made in fitting."
    ),
    "collapse": (
        "Curves for different N fall on one another when the axes are rescaled with the right "
        "threshold and exponents."
    ),
    "service": "The share of all demands so far that was served.",
    "timetable": (
        "A network of legs: each goes from one station to the next at set times, and has seats. "
        "A demand takes one seat on each leg of its itinerary, and a full leg is removed."
    ),
    "cost": "The length of a served path: its number of edges, or the sum of their costs.",
}

_SYMBOLS = {
    "p_c": "p<sub>c</sub>", "p_c(N)": "p<sub>c</sub>(N)", "p+": "p⁺", "1/nu": "1/ν̄",
    "beta/nu": "β/ν̄", "gamma/nu": "γ/ν̄", "theta": "θ", "alpha": "α", "omega": "ω",
}  # fmt: skip

_MODEL = """\
### The model

Demands arrive one by one. If a demand's shortest path fits the budget, one such path is drawn at
random and its edges are used up. The network thins, and at some point falls apart.

### Symbols
"""

_PLOTS = """\
### Plots and links

Drag on a plot to zoom; the circling arrows bring it back. The save button writes the picture as
PNG or SVG, or its data as CSV. Point at ⓘ beside a control to see what it does.

The address bar follows your settings: copy it to share the picture.

The model is from M. Kim and F. Radicchi, Phys. Rev. Lett. 133, 047402 (2024).
"""


def help_page() -> str:
    """Return the Help drawer's Markdown."""
    terms = [f"**{_SYMBOLS.get(key, key)}**&ensp;{text}" for key, text in GLOSSARY.items()]
    return "\n\n".join([_MODEL, *terms, _PLOTS])
