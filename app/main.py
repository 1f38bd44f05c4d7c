"""Run by ``panel serve app`` for each page load."""

from .page import serve_page

serve_page()
