"""A drawing of the orbit, made from the same frame as the formulas."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ciliasym.derive.emit.modules import BANNER
from ciliasym.derive.mathematics import beat
from ciliasym.derive.symbols import chi, theta

PATH = "figures/derivation-orbit.svg"
_THETA, _CHI, _ANGLE, _HEIGHT, _RADIUS = 0.3, 0.6, 0.75, 1.75, 0.95
_VIEW = 105 * np.array([[1, 0.85, 0], [0, -0.4, -1]])  # an oblique projection, in pixels
_ROOT = np.array([265, 320])
_GREY, _BLUE, _RED = "#555", "#1f6fb4", "#c2381f"

Points = NDArray[np.float64]


def _line(points: ArrayLike, colour: str, style: str = "", fill: str = "none") -> str:
    pixels = " ".join(f"{x:.1f},{y:.1f}" for x, y in _ROOT + np.asarray(points) @ _VIEW.T)
    return f'<polyline points="{pixels}" fill="{fill}" stroke="{colour}" {style}/>'


def _label(text: str, point: Points, colour: str = _GREY) -> str:
    x, y = _ROOT + _VIEW @ point
    return f'<text x="{x:.1f}" y="{y + 6:.1f}" fill="{colour}">{text}</text>'


def _arrow(text: str, start: Points, step: Points, colour: str) -> str:
    beyond = start + step * (1 + 15 / np.linalg.norm(_VIEW @ step))
    shaft = _line([start, start + step], colour, f'marker-end="url(#tip{colour[1:]})"')
    return shaft + _label(text, beyond, colour)


def _circle(centre: Points, first: Points, second: Points, end: float) -> Points:
    turns = np.linspace(0, end, 61)[:, None]
    return centre + np.cos(turns) * first + np.sin(turns) * second


def _angle(text: str, centre: Points, first: Points, second: Points, end: float) -> str:
    arc = _circle(centre, first, second, end)
    return _line(arc, _GREY) + _label(text, centre + 1.25 * (arc[30] - centre))


def _shapes() -> list[str]:
    c, u, _ = np.array(beat.frame(theta).subs({theta: _THETA, chi: _CHI}), float)
    ex, ey, up = np.eye(3)
    root, centre, b, dashed = 0 * up, _HEIGHT * up, np.cross(up, c), 'stroke-dasharray="4 4"'
    outward, along = (np.cos(a) * c + np.sin(a) * u for a in (_ANGLE, _ANGLE + np.pi / 2))
    bead = centre + _RADIUS * outward
    x, y = _ROOT + _VIEW @ bead
    wall = [(-1.6, -0.9, 0), (2.3, -0.9, 0), (2.3, 1.6, 0), (-1.6, 1.6, 0)]
    return [
        _line(wall, "none", fill="#e8e8e8") + _label("wall, z = 0", np.array([-0.8, -0.5, 0])),
        _arrow("x", root, 1.8 * ex, _GREY) + _arrow("b", root, 1.2 * b, _BLUE),
        _arrow("c", root, 1.6 * c, _BLUE) + _angle("θ", root, 0.9 * ex, 0.9 * ey, _THETA),
        _line([root, centre + 1.15 * up], _GREY, dashed) + _label("h", 0.85 * up - 0.12 * ex),
        _line(_circle(centre, _RADIUS * c, _RADIUS * u, 2 * np.pi), "#000", 'stroke-width="2"'),
        _arrow("c", centre, 1.25 * c, _BLUE) + _arrow("u", centre, 1.35 * u, _BLUE),
        _angle("χ", centre, 0.45 * up, -0.45 * b, _CHI),
        _angle("φ", centre, 0.4 * c, 0.4 * u, _ANGLE),
        _line([centre, bead], _GREY) + _label("a", centre + 0.6 * outward + 0.13 * along),
        _arrow("f", bead, 0.65 * along, _RED),
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8" fill="{_RED}"/>',
    ]


def svg() -> str:
    """The text of the file."""
    tips = [
        f'<marker id="tip{colour[1:]}" markerWidth="8" markerHeight="6" refX="7" refY="3" '
        f'orient="auto"><path d="M0,0 8,3 0,6" fill="{colour}"/></marker>'
        for colour in (_GREY, _BLUE, _RED)
    ]
    head = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="660" height="390" viewBox="0 -15 660 390" '
        'font-family="serif" font-style="italic" font-size="18" text-anchor="middle" '
        'stroke-width="1.3"><rect y="-15" width="660" height="390" fill="#fff"/>'
    )
    return "\n".join([f"<!-- {BANNER} -->", head, *tips, *_shapes(), "</svg>\n"])
