"""Tables for notebooks, which ask a value for `_repr_html_`."""

import html
from collections.abc import Iterable
from typing import Any

_MOST_ITEMS, _MOST_LETTERS = 40, 400


def brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, dict):
        return ", ".join(f"{key} {brief(item)}" for key, item in value.items() if item)
    if isinstance(value, list) and len(value) > _MOST_ITEMS:
        return f"{str(value[:_MOST_ITEMS])[:-1]}, … {len(value):,} in all]"
    text = str(value)
    return text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]}…"


def html_table(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    def line(tag: str, cells: Iterable[Any]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(brief(c))}</{tag}>' for c in cells)}</tr>"

    return f"<table>{line('th', headings)}{''.join(line('td', row) for row in rows)}</table>"
