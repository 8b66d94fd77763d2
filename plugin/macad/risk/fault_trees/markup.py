"""XML into elements that know their line. Entities are refused, and nothing is fetched."""

from dataclasses import dataclass, field
from xml.parsers import expat

from macad.errors import InputError

DEEPEST = 200


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""


def parse_xml(raw: bytes, place: str) -> Element:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    open_elements = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, parser.CurrentLineNumber)
        if len(open_elements) > DEEPEST:
            raise InputError(
                f"{place}, line {element.line}: elements are nested over {DEEPEST} deep. Give the "
                "inner formulas gates of their own."
            )
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def text(data: str) -> None:
        if open_elements[-1].tag == "label":
            open_elements[-1].text += data

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"{place}, line {parser.CurrentLineNumber}: XML entities, such as {name!r}, are "
            "refused. Write its text in its place."
        )

    def doctype(_name: str, system: str | None, _public: str | None, _inner: bool) -> None:
        # With an outside DTD, the parser would drop unknown entities from attributes unseen.
        if system:
            raise InputError(
                f"{place}, line {parser.CurrentLineNumber}: a DOCTYPE that names another file may "
                "bring in XML entities, which are refused. Remove that line."
            )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(raw, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(
            f"{place} is not valid XML: {error}. Correct it there, and save it as UTF-8."
        ) from None
    return open_elements[0].children[0]
