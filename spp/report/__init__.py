"""A self-contained HTML page with the paper's figures and tables, made from one sweep."""

from .page import to_html

__all__ = ["to_html"]
