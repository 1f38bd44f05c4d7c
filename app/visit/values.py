"""Set a parameter from what a visitor typed, in a control or in a link."""

import math
from typing import Any

import param

from spp.checks import typed_count

LONGEST_TEXT = 2000


def assign(owner: param.Parameterized, name: str, value: object) -> None:
    """Set a parameter; if it or a watcher refuses or fails, put the old value back and raise."""
    parameter, old = owner.param[name], getattr(owner, name)
    if isinstance(parameter, param.Number):
        _check_number(parameter, value)
    try:
        setattr(owner, name, value)
    except Exception:
        if getattr(owner, name) is not old:
            setattr(owner, name, old)
        raise


def _check_number(parameter: param.Number, value: Any) -> None:
    """Word the refusal for a visitor: param's own names classes and attributes."""
    if value is None:
        if parameter.allow_None:
            return
        raise ValueError(f"{parameter.label} needs a number")
    low, high = parameter.bounds or (None, None)
    includes_low, includes_high = parameter.inclusive_bounds
    if low is not None and (value < low or (value == low and not includes_low)):
        rule = f"{'at least' if includes_low else 'above'} {low:,}"
    elif high is not None and (value > high or (value == high and not includes_high)):
        rule = f"{'at most' if includes_high else 'below'} {high:,}"
    else:
        return
    raise ValueError(f"{parameter.label} must be {rule}, not {value:,}")


def to_text(value: object) -> str:
    """Write a value for a link."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list | tuple):
        return ",".join(map(to_text, value))
    return str(value)


def from_text(parameter: param.Parameter, text: str) -> object:
    """Read what `to_text` wrote, or raise ValueError."""
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"it is longer than {LONGEST_TEXT} characters")
    if isinstance(parameter, param.ListSelector):
        return [_choice(parameter, part) for part in dict.fromkeys(text.split(",")) if part]
    if text == "" and parameter.allow_None:
        return None
    if isinstance(parameter, param.Selector):
        return _choice(parameter, text)
    if isinstance(parameter, param.Boolean):
        if text.lower() not in ("0", "1", "true", "false"):
            raise ValueError("it must be 1 or 0")
        return text.lower() in ("1", "true")
    if isinstance(parameter, param.Range):
        if text.count(",") != 1:
            raise ValueError("it must be two numbers with a comma between")
        return tuple(map(_number, text.split(",")))
    if isinstance(parameter, param.Number):
        count = typed_count(text) if isinstance(parameter, param.Integer) else None
        number = _number(text) if count is None else count
        if isinstance(parameter, param.Integer) and not isinstance(number, int):
            raise ValueError("it must be a whole number")
        return number
    return text


def _choice(parameter: param.Selector, text: str) -> object:
    choices = {to_text(choice): choice for choice in parameter.objects}
    if text not in choices:
        raise ValueError(f"it must be one of {', '.join(choices)}")
    return choices[text]


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError("it must be a finite number")
    return int(text) if text.lstrip("-").isdecimal() else number
