"""Names, as short as a sentence or a picture needs them."""

LONGEST_LABEL = 24


def short(label: object) -> str:
    """Return a node's label, cut to fit a sentence or a picture."""
    text = " ".join(str(label).split())
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
