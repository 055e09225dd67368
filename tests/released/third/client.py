"""A program written against the third release. It prints only what the manual promised."""

import json

import attrs

import lazysat
import lazysat.testing
from lazysat import Formula, Glucose4, Map, Solver


def results():
    with Solver(Formula.of([[1, 2], [3, 4]], atmost=[([1, 2, 3, 4], 2)])) as solver:
        yield solver.solve([1, 3]), solver.solve([1, 2]), solver.setup()["cardinality"]
        solver.add_atmost([1, 1, -4], 1)
        yield solver.solve([1]), solver.get_core()
    with Glucose4([[1, 2]]) as solver:
        yield len(list(solver.enum_models(up_to_symmetry=True)))
    found = lazysat.enumerate("ramsey:3,4,6", up_to_symmetry=True, count=True)
    yield found.count, found.complete, found.group["order"]
    broken = lazysat.solve("ramsey:3,4,9", break_symmetry=True, verify=True)
    yield broken.status, broken.answered_by, broken.verified
    yield lazysat.solve("vdw:3,4,18", threads=2, split="scan", symmetric_models=False).status
    events = []
    mapped = Solver(lazysat.read_dimacs("mapped.cnf"), trace=events.append)
    yield mapped.solve(), mapped.setup()["mapping"], events[0].kind
    yield lazysat.number("own.py:encode").number
    yield lazysat.testing.check_sound([[1, 2], [-1, 2]], mapping=Map({1: 2})) >= 0


def names():
    solver, solution = Solver([[1]]), lazysat.solve([[1]])
    members = [name for name in dir(solver) if not name.startswith("_")]
    keys = [*solver.accum_stats(), *solver.setup(), *attrs.asdict(solution)]
    return [*lazysat.__all__, *lazysat.testing.__all__, *members, *keys]


if __name__ == "__main__":
    print(json.dumps({"results": list(results()), "names": names()}))
