"""This module embeds a figure in a page, with a numbered ring round each printed point that a discrepancy is about."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from phaseproof.report.discrepancies import Discrepancy, FigureKey
from phaseproof.report.rendering import data_address
from phaseproof.study.overlay import published_mark

Figures = Mapping[FigureKey, Path]  # SVG files
_SVG = "{http://www.w3.org/2000/svg}"
_BELOW_THE_TOP = 14  # points
_CALLOUT = (
    '<circle cx="{x}" cy="{y}" r="10" fill="none" stroke="#8a3100" stroke-width="1.6"/><text x="{x}" y="{y}" dx="10" '
    'dy="-9" font-family="sans-serif" font-size="12" font-weight="bold" fill="#8a3100" stroke="white" '
    'stroke-width="3" paint-order="stroke">{numbers}</text>'
)


@dataclass(frozen=True)
class Picture:
    kind: str
    name: str
    address: str
    ringed: list[int]  # the numbers of the discrepancies whose points it shows
    beyond: list[int]  # and of those whose points lie outside it


def picture_of(figures: Figures, key: FigureKey, discrepancies: Sequence[Discrepancy] = ()) -> Picture:
    content, rings, ringed, beyond = figures[key].read_bytes(), "", list[int](), list[int]()
    own = [each for each in discrepancies if each.figure == key]
    for mark in dict.fromkeys(each.mark for each in own if each.mark is not None):
        numbers, places = [each.number for each in own if each.mark == mark], _places(content, mark)
        rings += "".join(_CALLOUT.format(x=x, y=y, numbers=", ".join(map(str, numbers))) for x, y in places)
        (ringed if places else beyond).extend(numbers)
    head, end, tail = content.rpartition(b"</svg>")
    return Picture(*key, data_address(head + rings.encode() + end + tail, "image/svg+xml"), ringed, beyond)


def _places(content: bytes, mark: int) -> list[tuple[float, float]]:
    """Return where each panel has a published point's marker, or the top of its line."""
    places = []
    for group in ElementTree.fromstring(content).iter(f"{_SVG}g"):
        if group.get("id", "").startswith(published_mark(mark)):
            places += [(float(each.attrib["x"]), float(each.attrib["y"])) for each in group.iter(f"{_SVG}use")]
            for line in group.findall(f"{_SVG}path"):
                if len(ends := list(map(float, re.findall(r"-?[0-9.]+", line.get("d", ""))))) == 4:
                    places.append((ends[0], min(ends[1], ends[3]) + _BELOW_THE_TOP))
    return places
