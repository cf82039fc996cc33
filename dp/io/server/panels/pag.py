"""The PAG format: checks a file, and gives its templates."""

import base64
import re
from collections.abc import Collection
from typing import Literal, NamedTuple, TypedDict

from dp.io.server.panels.markup import Element, decode, read_tree, written
from dp.state.codec import shown

LONGEST_NAME, MOST_PLUGINS = 200, 64
CONTROLS = ("PAGRotarySlider", "PAGLinearSlider", "PAGButton")
OF_A_PARAMETER = ("PAGParameterName", "PAGParameterValue", *CONTROLS)
CHILDLESS = ("PAGPluginName", "PAGPluginId", "PAGImage", *OF_A_PARAMETER)
# The frame would block external addresses. Refusing them here tells the author why.
LOADERS = ("script", "iframe", "frame", "frameset", "object", "embed", "link", "meta", "base")
_PIXELS = re.compile(r"\d{1,4}(\.\d+)?(px)?", re.ASCII), "a number of pixels"
_FLAG = re.compile(r"[01]"), "0 or 1"
_COLOUR = (
    re.compile(r"#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})|rgba?\([0-9.,%/ ]+\)|[a-z]+", re.IGNORECASE),
    "a colour such as #AB12CD or rgb(42, 42, 42)",
)
CONTROL_ATTRIBUTES = {
    **dict.fromkeys(("size", "width", "height"), _PIXELS),
    **dict.fromkeys(("inverted", "valueBar"), _FLAG),
    **dict.fromkeys(("color-accent", "color-fill"), _COLOUR),
}
IMAGE_TYPES = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8",
    "image/webp": rb"RIFF....WEBP",
    "image/avif": rb"....ftypavi",
    "image/bmp": rb"BM",
    "image/svg+xml": rb".{0,1000}<svg",
}


class Node(TypedDict):
    tag: str
    attributes: dict[str, str]
    children: list["Node | str"]


class Parameter(TypedDict):
    ref: str
    type: Literal["float", "switch"]
    steps: list[float]


class Template(TypedDict):
    id: str
    ref: str
    parameters: list[Parameter]
    view: list[Node | str]
    images: dict[str, str]
    script: str


class Panel(NamedTuple):
    template: Template
    xml: str  # A file that holds only this template.


def parse(data: bytes) -> list[Panel]:
    """Returns a panel for each plugin in a PAG file. Raises InvalidError, which names the line."""
    root = read_tree(text := decode(data))
    if root.tag != "PAGConfig":
        raise root.invalid("is not <PAGConfig>, so this is not a PAG template")
    if (version := root.attributes.get("version", "1.0")).strip().partition(".")[0] != "1":
        raise root.invalid(f"has version {shown(version)}, and dp reads 1.0")
    plugins = _named(root, "plugin", "id")
    if not 0 < len(plugins) <= MOST_PLUGINS:
        raise root.invalid(f"must hold from 1 to {MOST_PLUGINS} <plugin> elements")
    return [
        Panel(
            _template(identifier, plugin),
            text if len(plugins) == 1 else f'<PAGConfig version="1.0">\n{written(plugin)}\n</PAGConfig>\n',
        )
        for identifier, plugin in plugins.items()
    ]


def _children(parent: Element, *tags: str) -> list[Element]:
    for child in parent.elements:
        if child.tag not in tags:
            raise child.invalid(f"does not belong in <{parent.tag}>, which holds {', '.join(tags)}")
    return parent.elements


def _name(element: Element, attribute: str) -> str:
    name = element.attributes.get(attribute, "").strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise element.invalid(f"needs {attribute}, of 1 to {LONGEST_NAME} characters")
    return name


def _named(parent: Element | None, tag: str, attribute: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for child in _children(parent, tag) if parent else ():
        if (name := _name(child, attribute)) in found:
            raise child.invalid(f"repeats the {attribute} {shown(name)} of line {found[name].line}")
        found[name] = child
    return found


def _text(element: Element) -> str:
    if element.elements:
        raise element.elements[0].invalid(f"does not belong in <{element.tag}>. Put its text in <![CDATA[ ]]>")
    return "".join(map(str, element.children))


def _template(identifier: str, plugin: Element) -> Template:
    parts: dict[str, Element] = {}
    for part in _children(plugin, "parameters", "views", "images", "script"):
        if parts.setdefault(part.tag, part) is not part:
            raise part.invalid(f"repeats that of line {parts[part.tag].line}")
    parameters = _named(parts.get("parameters"), "parameter", "ref")
    images = _named(parts.get("images"), "image", "ref")
    view = _default_view(plugin, parts.get("views"))
    return {
        "id": identifier,
        "ref": plugin.attributes.get("ref", "").strip()[:LONGEST_NAME],
        "parameters": [_parameter(ref, element) for ref, element in parameters.items()],
        "view": [_node(child, {"PAGParameter": parameters, "PAGImage": images}, False) for child in view.children],
        "images": {ref: _data_url(element) for ref, element in images.items()},
        "script": _text(parts["script"]) if "script" in parts else "",
    }


def _default_view(plugin: Element, views: Element | None) -> Element:
    if not views or not (found := _children(views, "view")):
        raise (views or plugin).invalid("has no <view>")
    view = next((view for view in found if view.attributes.get("default") == "1"), found[0])
    if view.attributes.get("lang", "").strip().lower() != "pag-jsx":
        raise view.invalid('needs lang="pag-jsx"')
    return view


def _parameter(ref: str, element: Element) -> Parameter:
    kind, steps = element.attributes.get("type", "float").strip(), _children(element, "step")
    if kind == "switch":
        return {"ref": ref, "type": "switch", "steps": [_step(step) for step in steps] or [0.0, 1.0]}
    if kind != "float":
        raise element.invalid(f"has the type {shown(kind)}, which is not float or switch")
    if steps:
        raise element.invalid('has steps, so it needs type="switch"')
    return {"ref": ref, "type": "float", "steps": []}


def _step(element: Element) -> float:
    try:
        if 0 <= (value := float(element.attributes.get("value", ""))) <= 1:
            return value
    except ValueError:
        pass
    raise element.invalid("needs a value from 0 to 1, such as 0.5")


def _data_url(element: Element) -> str:
    encoded = "".join(_text(element).split()).rstrip("=")
    encoded += "=" * (-len(encoded) % 4)
    try:
        data = base64.b64decode(encoded, validate=True)
    except ValueError:
        raise element.invalid("is not Base64") from None
    kinds = (kind for kind, start in IMAGE_TYPES.items() if re.match(start, data, re.DOTALL))
    return f"data:{next(kinds, 'application/octet-stream')};base64,{encoded}"


def _node(element: Element | str, listed: dict[str, Collection[str]], in_parameter: bool) -> Node | str:
    """Checks a view's element, and converts it to a Node. `listed` has the refs that each tag may use."""
    if isinstance(element, str):
        return element
    tag, attributes = element.tag, dict(element.attributes)
    if tag.lower().rpartition(":")[2] in LOADERS:
        raise element.invalid("is not allowed in a view")
    if tag.upper().startswith("PAG") and tag not in (*CHILDLESS, "PAGParameter"):
        raise element.invalid(f"is not a PAG element. They are PAGParameter, {', '.join(CHILDLESS)}")
    if tag in CHILDLESS and element.elements:
        raise element.invalid("cannot hold other elements")
    if tag in OF_A_PARAMETER and not in_parameter:
        raise element.invalid("must be inside a <PAGParameter>")
    if tag in listed:
        attributes["ref"] = ref = _name(element, "ref")
        if ref not in listed[tag]:
            raise element.invalid(f"refers to {shown(ref)}, which is not in <{tag[3:].lower()}s>")
    for name, (form, wanted) in CONTROL_ATTRIBUTES.items() if tag in CONTROLS else ():
        if name in attributes:
            attributes[name] = attributes[name].strip()
            if not form.fullmatch(attributes[name]):
                raise element.invalid(f"has {name} {shown(attributes[name])}, which is not {wanted}")
    children = [_node(child, listed, in_parameter or tag == "PAGParameter") for child in element.children]
    return {"tag": tag, "attributes": attributes, "children": children}
