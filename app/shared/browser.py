"""The two things that the page asks of the browser itself: its address and a cookie."""

import re

import param
from panel.custom import JSComponent

COOKIE = "spp_owner"


def known_owner(cookies: dict[str, str]) -> str | None:
    """Return the token that this browser got on an earlier visit, if it is well formed."""
    token = cookies.get(COOKIE, "")
    return token if re.fullmatch("[0-9a-f]{32}", token) else None


class Browser(JSComponent):
    """Keeps `query` in the address bar without adding to the history, and remembers `owner`."""

    query = param.String("")
    owner = param.String("")

    _esm = f"""
    export function render({{model}}) {{
      document.cookie = `{COOKIE}=${{model.owner}}; path=/; max-age=31536000; samesite=lax`
      const show = () => model.query && history.replaceState(null, "", `?${{model.query}}`)
      model.on("query", show)
      show()
    }}
    """
