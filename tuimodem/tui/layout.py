"""Where each panel goes, for a terminal's size and what there is to show."""

from typing import Literal, NamedTuple

from textual.geometry import Region

View = Literal["operate", "band", "scopes", "radio"]
Places = dict[str, Region]

SCOPES = ("vector", "eye", "sync", "trace", "input")
WIDE = 110  # columns from which the scopes stand side by side
TALL = 36  # and the rows that they need to do so
HEARD_WIDTH = 46
ONE_ROW_LOG = 84  # columns in which the log's fields fit on one row


class Scene(NamedTuple):
    view: View
    replay: bool = False
    radio: bool = False
    sending: bool = True  # False leaves out the transmit pane, the log and the macros
    watching: bool = False


def focus_order(scene: Scene) -> list[str]:
    """The panels that take keys, as Tab visits them. A view starts with the first."""
    if scene.view == "band":
        return ["band", "heard", "scale"]
    if scene.view == "radio":
        return ["rf_scale", "receive", "band", "scale"]
    if scene.view == "scopes":
        return ["scale", "receive"]
    if scene.sending and not scene.watching:
        return ["transmit", "contact", "receive", "band", "scale"]
    return ["scale", "receive", "band"]


def arrange(scene: Scene, width: int, height: int) -> Places:
    """Regions that tile the terminal. A panel that is left out is not shown."""
    places: Places = {}
    rest = _top(places, "status", Region(0, 0, width, height), 1)
    rest = _top(places, "radio", rest, scene.radio)
    macros = scene.sending and scene.view == "operate" and height >= 30
    rest = _bottom(places, "footer", rest, 1 + macros)
    rest = _bottom(places, "playback", rest, scene.replay)
    share = {
        "operate": 0.37,
        "band": 0.3 if height < TALL else 0.42,
        "scopes": 0.22,
        "radio": 0.25,
    }[scene.view]
    rest = _band_display(
        places, rest, round(rest.height * share), 1 + (scene.view == "band" and height >= TALL)
    )
    if scene.view == "operate":
        _operate(places, rest, scene, roomy=width >= WIDE and height >= TALL)
    elif scene.view == "band" and width >= 3 * HEARD_WIDTH:
        places["band"], places["heard"] = rest.split_vertical(width - HEARD_WIDTH)
    elif scene.view == "band":
        places["band"] = _bottom(places, "heard", rest, max(5, rest.height * 3 // 10))
    elif scene.view == "scopes":
        _all_scopes(places, _top(places, "receive", rest, max(4, rest.height // 5)))
    else:
        _radio(places, rest)
    return {name: region for name, region in places.items() if min(region.size) > 0}


def _band_display(places: Places, area: Region, rows: int, label_rows: int) -> Region:
    rest, area = _split_bottom(area, rows)
    area = _top(places, "labels", area, label_rows)
    area = _top(places, "spectrum", area, (rows - 2) // 4)
    places["waterfall"] = _top(places, "scale", area, 1)
    return rest


def _operate(places: Places, area: Region, scene: Scene, roomy: bool) -> None:
    if roomy:
        area, scopes = _split_bottom(area, min(12, max(7, area.height * 3 // 10)))
        _scopes_in_a_row(places, scopes, SCOPES)
    left, right = _columns(area)
    if roomy:
        places["band"] = _bottom(places, "heard", right, right.height * 2 // 5)
    else:
        places["band"] = _bottom(places, "scope", right, min(10, max(6, right.height // 2 - 1)))
    if scene.sending:
        left = _bottom(places, "transmit", left, max(4, left.height // 4))
        left = _bottom(places, "contact", left, 2 if left.width >= ONE_ROW_LOG else 3)
    places["receive"] = left


def _all_scopes(places: Places, area: Region) -> None:
    upper, lower = _split_bottom(area, area.height * 2 // 5)
    _scopes_in_a_row(places, upper, SCOPES[:3])
    _scopes_in_a_row(places, lower, SCOPES[3:])


def _scopes_in_a_row(places: Places, area: Region, names: tuple[str, ...]) -> None:
    for index, name in enumerate(names):
        width = area.width // (len(names) - index)
        if name == "vector":  # square, and cells are twice as high as wide
            width = min(width, 2 * area.height)
        elif name == "sync" and name != names[-1]:
            width = width * 2 // 3
        places[name], area = area.split_vertical(width)


def _radio(places: Places, area: Region) -> None:
    capture, area = area.split_horizontal(area.height // 2)
    capture = _top(places, "rf_spectrum", capture, capture.height // 3)
    places["rf_waterfall"] = _top(places, "rf_scale", capture, 1)
    places["receive"], places["band"] = _columns(area)


def _columns(area: Region) -> tuple[Region, Region]:
    return area.split_vertical(area.width - min(area.width // 2, max(36, area.width * 2 // 5)))


def _split_bottom(area: Region, rows: int) -> tuple[Region, Region]:
    return area.split_horizontal(max(area.height - rows, 0))


def _top(places: Places, name: str, area: Region, rows: int) -> Region:
    """Give a panel the top of an area, and return the rest."""
    places[name], rest = area.split_horizontal(min(max(rows, 0), area.height))
    return rest


def _bottom(places: Places, name: str, area: Region, rows: int) -> Region:
    rest, places[name] = _split_bottom(area, rows)
    return rest
