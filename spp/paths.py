"""Where the dashboard and its assets are: inside an installed package, or beside a checkout's."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_dashboard" if (_PACKAGE / "_dashboard").is_dir() else _PACKAGE.parent

APP = _ROOT / "app"
ASSETS = _ROOT / "assets"
BUNDLED_SWEEP = ASSETS / "sweep.sqlite"
