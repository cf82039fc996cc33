"""Parses untrusted XML into a tree that keeps line numbers."""

import codecs
import contextlib
import json
import re
from html.entities import name2codepoint
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from attrs import Factory, define

from dp.state.codec import InvalidError

LARGEST_TEMPLATE, DEEPEST, MOST_ELEMENTS, MOST_ATTRIBUTES = 8 * 2**20, 64, 20_000, 64
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]{0,200}\?>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]{0,100}encoding\s*=\s*["']([\w-]{1,40})""")
_NAMED_CHARACTER = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|&(\w{2,8});", re.DOTALL)
_HINTS = {
    expat.errors.XML_ERROR_INVALID_TOKEN: ". Write < as &lt; and & as &amp;, or put a script in <![CDATA[ ]]>",
    expat.errors.XML_ERROR_TAG_MISMATCH: ". Every element must be closed, as in <br/>",
}


@define
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element | str"] = Factory(list)

    @property
    def elements(self) -> list["Element"]:
        return [child for child in self.children if isinstance(child, Element)]

    def invalid(self, reason: str) -> InvalidError:
        return InvalidError(f"line {self.line}: <{self.tag[:40]}> {reason}")


def decode(data: bytes) -> str:
    """Decodes XML by its byte-order mark or declared encoding, and removes the declaration."""
    if len(data) > LARGEST_TEMPLATE:
        raise InvalidError(f"it is over {LARGEST_TEMPLATE >> 20} MB")
    text = _text_of(data).rstrip("\x00\x1a")
    return _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)


def _text_of(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if declared := _DECLARED_ENCODING.match(data):
        with contextlib.suppress(LookupError, ValueError):
            # Python's other codecs are not character sets, and some are very slow.
            if (name := codecs.lookup(declared[1].decode()).name).startswith(
                ("cp", "iso", "mac", "koi", "euc", "gb", "big5", "shift")
            ):
                return data.decode(name)
    raise InvalidError(f"line {line} is not UTF-8 or UTF-16. Save it again as UTF-8")


def _as_number(found: re.Match[str]) -> str:
    """Turns an HTML entity such as &nbsp;, which XML lacks, into a numeric one."""
    return f"&#{name2codepoint[found[1]]};" if found[1] in name2codepoint else found[0]


def read_tree(text: str) -> Element:
    parser, document, count = expat.ParserCreate(), Element("", {}, 0), 0
    opened = [document]

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        element, count = Element(tag, attributes, parser.CurrentLineNumber), count + 1
        if len(opened) > DEEPEST:
            raise element.invalid(f"is nested more than {DEEPEST} deep")
        if count > MOST_ELEMENTS:
            raise element.invalid(f"is past the limit of {MOST_ELEMENTS} elements")
        if len(attributes) > MOST_ATTRIBUTES:
            raise element.invalid(f"has more than {MOST_ATTRIBUTES} attributes")
        opened[-1].children.append(element)
        opened.append(element)

    def add_text(piece: str) -> None:
        children = opened[-1].children
        if children and isinstance(children[-1], str):
            children[-1] += piece
        else:
            children.append(piece)

    def refuse_doctype(*_: object) -> None:
        """Refuses a DOCTYPE, which rules out entity expansion attacks."""
        raise InvalidError(f"line {parser.CurrentLineNumber}: a template may not have a DOCTYPE")

    parser.buffer_size, parser.buffer_text = 2**20, True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: opened.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = add_text, refuse_doctype
    try:
        parser.Parse(_NAMED_CHARACTER.sub(_as_number, text), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise InvalidError(f"line {error.lineno}: {reason}{_HINTS.get(reason, '')}") from None
    return document.elements[0]


def written(element: Element | str) -> str:
    if isinstance(element, str):
        return escape(element)
    attributes = "".join(f" {name}={quoteattr(value)}" for name, value in element.attributes.items())
    return f"<{element.tag}{attributes}>{''.join(map(written, element.children))}</{element.tag}>"
