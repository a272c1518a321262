"""Makes the charts that a layout asks for."""

from collections.abc import Callable
from dataclasses import replace

from ..request import Request
from ..titles import as_title
from . import special
from .chart import Chart
from .general import Plot

KINDS: dict[str, Callable[[Request], Chart]] = {
    "tail": special.tail,
    "course": special.course,
    "components": special.components,
    "fits": special.fitted,
    "model": special.model,
}


def charts_for(request: Request) -> list[Chart]:
    spec = request.spec
    chart = KINDS.get(spec.get("kind", ""), lambda asked: Plot(asked).chart())(request)
    caption = as_title(spec["caption"]) if "caption" in spec else chart.caption
    chart = replace(chart, name=spec["name"], caption=caption, width=spec.get("width", 1))
    return list(chart.sheets(spec.get("most_panels", 60)))
