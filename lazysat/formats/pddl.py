"""Read PDDL as nested lists, to refuse what is not STRIPS and to execute plans on the source.

Grounding is the translator's job; see `sas`.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from lazysat.errors import InputError
from lazysat.formats.source import read_text

Atom = tuple[str, ...]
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
    ":functions": "numeric fluents and action costs (:functions)",
    ":metric": "action costs and metrics (:metric)",
    ":constraints": "trajectory constraints (:constraints)",
    ":process": "processes (:process)",
    ":event": "events (:event)",
}


@attrs.frozen
class Definition:
    text: str  # in lower case, without comments
    sections: list[Any]

    def section(self, name: str) -> list[Any]:
        return [item for section in self.sections if section[:1] == [name] for item in section[1:]]


def read_pddl(path: str | Path, kind: str) -> Definition:
    text = re.sub(r";[^\n]*", "", read_text(path)).lower()
    stack: list[list[Any]] = [[]]
    for line, content in enumerate(text.split("\n"), 1):
        for token in re.findall(r"[()]|[^\s()]+", content):
            if token == "(":
                stack.append([])
                if len(stack) > _DEEPEST:
                    raise InputError(f"brackets nest deeper than {_DEEPEST}", path, line)
            elif token == ")":
                if len(stack) == 1:
                    raise InputError("a closing bracket too many", path, line)
                closed = stack.pop()
                if closed[:1] == ["not"] and closed[1:] and closed[1][:1] in (["and"], ["not"]):
                    raise InputError(
                        "disjunctive conditions (not of and) are not supported", path, line
                    )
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
    return Definition(text, whole[2:])


def _typed(items: list[Any]) -> Iterator[tuple[str, list[str]]]:
    """The names of a typed list, each with its types."""
    names: list[str] = []
    remaining = iter(items)
    for item in remaining:
        if item == "-":
            kind = next(remaining)
            yield from ((name, [kind] if isinstance(kind, str) else kind[1:]) for name in names)
            names = []
        else:
            names.append(item)
    yield from ((name, ["object"]) for name in names)


def _literals(formula: list[Any], binding: dict[str, str]) -> Iterator[tuple[bool, Atom]]:
    if formula[:1] == ["and"]:
        for part in formula[1:]:
            yield from _literals(part, binding)
    elif formula:
        positive = formula[0] != "not"
        yield positive, tuple(binding.get(t, t) for t in (formula if positive else formula[1]))


def _holds(formula: list[Any], binding: dict[str, str], state: set[Atom]) -> bool:
    return all(
        (atom[1] == atom[2] if atom[0] == "=" else atom in state) == positive
        for positive, atom in _literals(formula, binding)
    )


def is_valid_plan(domain: Definition, problem: Definition, plan: list[str]) -> bool:
    """Execute actions such as `move a b` on the definitions as they were written."""
    parents = list(_typed(domain.section(":types")))
    types = dict(_typed(domain.section(":constants"))) | dict(_typed(problem.section(":objects")))
    for name in types:
        kinds = types[name] = [*types[name], "object"]
        for kind in kinds:
            kinds += {p for child, above in parents if child == kind for p in above} - set(kinds)
    actions = {
        s[1]: dict(zip(s[2::2], s[3::2], strict=True))
        for s in domain.sections
        if s[:1] == [":action"]
    }
    state = {atom for true, atom in _literals(["and", *problem.section(":init")], {}) if true}
    for name, *arguments in map(str.split, plan):
        parameters = list(_typed(actions.get(name, {}).get(":parameters", [])))
        if name not in actions or len(parameters) != len(arguments):
            return False
        pairs = list(zip(parameters, arguments, strict=True))
        binding = {parameter: argument for (parameter, _), argument in pairs}
        if any(set(kinds).isdisjoint(types.get(argument, ())) for (_, kinds), argument in pairs):
            return False
        if not _holds(actions[name].get(":precondition", []), binding, state):
            return False
        effects = list(_literals(actions[name].get(":effect", []), binding))
        state -= {atom for added, atom in effects if not added}
        state |= {atom for added, atom in effects if added}
    return _holds(["and", *problem.section(":goal")], {}, state)
