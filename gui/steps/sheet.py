"""Lays out one moment: the code with its line lit, the sentence, the tables, and the key to the marks."""

from typing import NamedTuple

from routescope.core.steps.step import Lesson
from routescope.core.steps.timeline import Moment
from routescope.gui.canvas.marks import state_colour
from routescope.gui.steps.grids import Page, lay_out_tables
from routescope.gui.steps.ink import Box, Style, Words, fitted, width_of, wrapped
from routescope.gui.steps.scene import edge_colour
from routescope.gui.theme import mix

MARGIN = 14
CODE = "the code"  # the key of `Page.scrolled`
_CODE_LINE, _INDENT = 18.5, 6
_SENTENCE_LINES = 4
_OTHER_PARTS, _ASIDE = 320, 90  # the heights that are kept for them


class Aside(NamedTuple):
    """A card under the sentence: a question, a verdict, or the reason for a label."""

    title: str
    text: str
    kind: str = "info"  # or "good", or "bad"


def lay_out(
    page: Page, moment: Moment, asides: list[Aside], width: float, height: float, top: float = 0
) -> None:
    """Fills the page's marks and spots."""
    left, gap = MARGIN * page.scale, 8 * page.scale
    width -= 2 * left
    top = _status(page, moment, left, top, width)
    # The code folds, to make room for an aside or for tables that stand above each other.
    spare = (
        height / page.scale
        - _OTHER_PARTS
        - _ASIDE * (len(asides) + any(each.is_wide for each in moment.tables))
    )
    top = _code(page, moment, left, top, width, max(int(spare / _CODE_LINE), 3 if asides else 8)) + gap
    top = _sentence(page, moment, left, top, width) + gap
    for aside in asides:
        top = _aside(page, aside, left, top, width) + gap
    bottom = _key(page, moment.lesson, left, height, width) if moment.tables else height
    if bottom - top > 44 * page.scale:
        lay_out_tables(page, moment.tables, left, top, width, bottom - top)


def _status(page: Page, moment: Moment, left: float, top: float, width: float) -> float:
    line, small, colours = 20 * page.scale, page.style(11.5), page.colours
    caption = " · ".join(filter(None, [moment.unit and f"in {moment.unit}", moment.caption]))
    used = width_of(caption, small)
    phase = fitted(moment.phase, heading := page.style(11.5, 600), width - used - 10)
    page.marks += [
        Words(top, line, left, phase, heading, colours.accent_text),
        Words(top, line, left + width - used, caption, small, colours.muted),
    ]
    return top + line + 2 * page.scale


def _code(page: Page, moment: Moment, left: float, top: float, width: float, room: int) -> float:
    lesson, colours, line = moment.lesson, page.colours, _CODE_LINE * page.scale
    names, texts, is_source = list(lesson.code), list(lesson.code.values()), lesson.family == "Your own"
    depths = [len(text) - len(text.lstrip()) for text in texts]
    room = min(len(texts), room)
    first = min(max(moment.line - room // 2 + page.scrolled.get(CODE, 0), 0), len(texts) - room)
    gutter = 24 * page.scale
    indent = _INDENT * page.scale * (0.55 if is_source else 1)
    shown = range(first, first + room)
    style = page.style(11, is_code=True) if is_source else page.style(12.5)
    while (
        not is_source
        and style.pixels > 10
        and any(gutter + depths[n] * indent + width_of(texts[n].strip(), style) > width for n in shown)
    ):
        style = style._replace(pixels=style.pixels - 1)
    within = set[int]()  # the loops and tests that lead to the line
    depth = depths[moment.line] if moment.line >= 0 else 0
    for number in range(moment.line - 1, -1, -1):
        if texts[number].strip() and depths[number] < depth:
            within, depth = within | {number}, depths[number]
    for number in shown:
        is_lit = moment.line >= 0 and names[number].removesuffix(", continued") == names[moment.line]
        if is_lit:
            lit = colours.danger_soft if moment.tone == "fault" else page.lit
            page.marks += [
                Box(top, line, 0, width + 2 * left, lit),
                Box(
                    top,
                    line,
                    0,
                    4 * page.scale,
                    colours.danger if moment.tone == "fault" else colours.highlight,
                ),
            ]
        digits, small, x = str(number + lesson.first_line), page.style(10.5), gutter + depths[number] * indent
        colour = (
            colours.text
            if is_lit or number in within or moment.line < 0
            else mix(colours.muted, colours.text, 0.15)
        )
        page.marks += [
            Words(
                top,
                line,
                left + gutter - 9 * page.scale - width_of(digits, small),
                digits,
                small,
                colours.text if is_lit else colours.faint,
            ),
            Words(
                top,
                line,
                left + x,
                fitted(texts[number].strip(), style, width - x + left / 2),
                style._replace(weight=500 if is_lit else 400),
                colour,
            ),
        ]
        top += line
    return top


def _paragraph(page: Page, text: str, style: Style, width: float, lines: int) -> tuple[list[str], Style]:
    """A long text gets smaller type before it gets more lines."""
    usual = style.pixels
    while (
        len(found := wrapped(text, style, width)) * style.pixels > lines * usual
        and style.pixels > 0.86 * usual
    ):
        style = style._replace(pixels=style.pixels - 1)
    return found, style


def _sentence(page: Page, moment: Moment, left: float, top: float, width: float) -> float:
    colours, pad, usual = page.colours, 8 * page.scale, page.style(14)
    lines, style = _paragraph(page, moment.text, usual, width - 3 * pad, _SENTENCE_LINES)
    line, is_fault = style.pixels * 1.36, moment.tone == "fault"
    height = max(len(lines) * line, _SENTENCE_LINES * usual.pixels * 1.36) + 1.5 * pad
    tones = {
        "fault": colours.danger,
        "improved": colours.start,
        "rejected": colours.closed,
        "tried": colours.highlight,
    }
    edge = tones.get(moment.tone, colours.faint)
    page.marks += [
        Box(top, height, left, width, colours.danger_soft if is_fault else colours.surface, pad),
        Box(top + pad, height - 2 * pad, left + pad * 0.6, 3 * page.scale, edge, 1.5 * page.scale),
    ]
    first = top + (height - len(lines) * line) / 2
    page.marks += [
        Words(first + n * line, line, left + 2 * pad, text, style, colours.text)
        for n, text in enumerate(lines)
    ]
    return top + height


def _aside(page: Page, aside: Aside, left: float, top: float, width: float) -> float:
    colours, pad = page.colours, 8 * page.scale
    fill, ink = {"good": (page.fresh, colours.good), "bad": (colours.danger_soft, colours.danger)}.get(
        aside.kind, (colours.accent_soft, colours.accent_text)
    )
    lines, style = _paragraph(page, aside.text, page.style(13), width - 2.5 * pad, 4)
    line, heading = style.pixels * 1.36, page.style(12.5, 600)
    height = (len(lines) * bool(aside.text) + 1) * line + 1.5 * pad
    page.marks += [
        Box(top, height, left, width, fill, pad),
        Words(
            top + pad * 0.75,
            line,
            left + 1.25 * pad,
            fitted(aside.title, heading, width - 2 * pad),
            heading,
            ink,
        ),
    ]
    page.marks += [
        Words(top + pad * 0.75 + n * line, line, left + 1.25 * pad, text, style, colours.text)
        for n, text in enumerate(lines, 1)
    ]
    return top + height


def _key(page: Page, lesson: Lesson, left: float, bottom: float, width: float) -> float:
    """Returns its top."""
    colours, line, size, small = page.colours, 17 * page.scale, 9 * page.scale, page.style(11)
    top = bottom - 4 * page.scale
    if lesson.label_name:
        top -= line
        page.marks.append(
            Words(
                top,
                line,
                left,
                fitted(f"Labels: {lesson.label_name}", small, width),
                small,
                colours.muted,
            )
        )
    waiting, done = lesson.states
    entries = [(title, edge_colour(role, 0, colours), 0.0, "") for role, title in lesson.roles] or [
        ("Not seen" if waiting else "", state_colour("unseen", 0, colours), size / 2, colours.muted),
        (waiting, state_colour("queued", 0, colours), size / 6, colours.forward),
        ("Current", state_colour("current", 0, colours), size / 2, colours.text),
        (done, state_colour("settled", 0, colours), size / 2, ""),
    ]
    top, x = top - line, left
    for title, fill, radius, outline in (entry for entry in entries if entry[0]):
        thickness = size if radius else size / 3
        page.marks += [
            Box(top + (line - thickness) / 2, thickness, x + 1, size, fill, radius, outline),
            Words(top, line, x + size * 1.6, title, small, colours.muted),
        ]
        x += size * 2.8 + width_of(title, small)
    return top - 2 * page.scale
