"""Read PDDL as nested lists, and refuse what is not STRIPS with action costs.

Grounding is the translator's job; see `sas`.
"""

import itertools
import re
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.source import read_text

_DEEPEST = 200
_UNSUPPORTED = {
    "when": "conditional effects (when)",
    "forall": "universal quantifiers (forall)",
    "exists": "existential quantifiers (exists)",
    "or": "disjunctive conditions (or)",
    "imply": "disjunctive conditions (imply)",
    "preference": "preferences",
    ":derived": "derived predicates (:derived)",
    ":durative-action": "durative actions (:durative-action)",
    ":constraints": "trajectory constraints (:constraints)",
    ":process": "processes (:process)",
    ":event": "events (:event)",
}
_NUMERIC = ["increase", "decrease", "assign", "scale-up", "scale-down", "=", "<", ">", "<=", ">="]
_COST = ["total-cost"]
_NUMBER = re.compile(r"[0-9]{1,30}(\.[0-9]{0,30})?")


@attrs.frozen
class Definition:
    text: str  # for the translator: in lower case, without comments and costs
    sections: list[Any]

    def section(self, name: str) -> list[Any]:
        return [item for section in self.sections if section[:1] == [name] for item in section[1:]]


def read_pddl(path: str | Path, kind: str) -> Definition:
    text = re.sub(r";[^\n]*", "", read_text(path)).lower()
    stack: list[list[Any]] = [[]]
    for line, content in enumerate(text.split("\n"), 1):
        for token in re.findall(r"[()]|-(?=[a-z])|\?[^\s()?]*|[^\s()?]+", content):
            if token == "(":
                stack.append([])
                if len(stack) > _DEEPEST:
                    raise InputError(f"brackets nest deeper than {_DEEPEST}", path, line)
            elif token == ")":
                if len(stack) == 1:
                    raise InputError("a closing bracket too many", path, line)
                closed = stack.pop()
                if feature := _unsupported(closed, stack[-1]):
                    raise InputError(f"{feature} are not supported", path, line)
                stack[-1].append(closed)
            elif token in _UNSUPPORTED and not stack[-1]:
                raise InputError(f"{_UNSUPPORTED[token]} are not supported", path, line)
            else:
                stack[-1].append(token)
    if len(stack) > 1:
        raise InputError("a bracket is never closed: is the file cut?", path, line)
    whole = stack[0][0] if stack[0] else []
    if whole[:1] != ["define"] or len(whole) < 2 or whole[1][:1] != [kind]:
        raise InputError(f"expected a PDDL {kind}, which starts '(define ({kind} ...'", path)
    if len(stack[0]) > 1:
        raise InputError(f"there is more after the {kind}'s last bracket", path)
    return Definition(_without_costs(whole), whole[2:])


def is_numeric(item: list[Any]) -> bool:
    """A predicate may have such a name too, but it has no term in brackets."""
    return bool(item) and item[0] in _NUMERIC and any(isinstance(part, list) for part in item)


def _is_term(item: Any) -> bool:
    return isinstance(item, list) and bool(item) and all(isinstance(part, str) for part in item)


def _unsupported(item: list[Any], parent: list[Any]) -> str:
    if item[:1] == ["not"] and item[1:] and item[1][:1] in (["and"], ["not"]):
        return "disjunctive conditions (not of and)"
    if item[:1] == [":metric"] and item[1:] != ["minimize", _COST]:
        return "metrics other than the least total-cost (:metric)"
    if not is_numeric(item):
        return ""
    if len(item) == 3 and _is_term(item[1]):
        is_number = isinstance(item[2], str) and _NUMBER.fullmatch(item[2])
        if item[0] == "=" and parent[:1] == [":init"] and is_number:
            return ""
        is_constant = is_number or (_is_term(item[2]) and item[2] != _COST)
        if item[:2] == ["increase", _COST] and is_constant:
            return ""
    return f"numeric fluents other than action costs ({item[0]})"


def _without_costs(item: Any) -> str:
    if isinstance(item, str):
        return "" if item == ":action-costs" else item
    if item[:1] in ([":functions"], [":metric"]):
        return ""
    if item[:1] == [":types"]:  # the translator knows no type that is only named as a parent
        words = [word if isinstance(word, str) else "" for word in item]
        parents = {word for before, word in itertools.pairwise(words) if before == "-"}
        named = {word for before, word in itertools.pairwise(words) if before != "-"}
        if missing := sorted(parents - named - {"object", ""}):
            item = [":types", *missing, "-", "object", *item[1:]]
    if is_numeric(item):
        return "" if item[0] == "=" else "(and)"
    return f"({' '.join(map(_without_costs, item))})"
