"""A program written against the second release. It prints only what the manual promised."""

import json

import attrs

import lazysat
from lazysat import Solver


def results():
    with Solver(name="cadical195", bootstrap_with=[[1, 2], [-1, 2], [-2, 3]], incr=True) as solver:
        solver.set_phases([1], hard=True)
        yield solver.solve(), solver.get_model(), sorted(solver.enum_models(projection=[1]))
    solution = lazysat.solve("ramsey:3,4,9", verify=True)
    yield solution.status, solution.verified, solution.group["generators"]
    number = lazysat.number("colouring:cycle.txt", verify=True)
    yield number.number, number.upper_bound, number.verified
    labelling = lazysat.antibandwidth([("a", "b"), ("b", "c"), ("c", "d")])
    yield labelling.width, labelling.nodes, labelling.optimal
    found = lazysat.bmc("toggle.aag", 3)
    yield found.frame, found.witness


def names():
    solver, solution = Solver([[1]]), lazysat.solve([[1]])
    members = [name for name in dir(solver) if not name.startswith("_")]
    keys = [*solver.accum_stats(), *solver.setup(), *attrs.asdict(solution)]
    return [*lazysat.__all__, *members, *keys]


if __name__ == "__main__":
    print(json.dumps({"results": list(results()), "names": names()}))
