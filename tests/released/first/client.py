"""A program written against the first release. It prints only what the manual promised."""

import json
import subprocess
import sys

import lazysat
from lazysat import Formula, Glide, InputError, Scale, Solver, Symmetry, problem


def command(*arguments, keys):
    done = subprocess.run([sys.executable, "-m", "lazysat", *arguments, "--json"], stdout=-1)
    result = json.loads(done.stdout)
    return [done.returncode, *(result[key] for key in keys)]


def results():
    for name in ("vdw:3,4,18", "vdw:3,3,3,26", "schur:3,14", "golomb:5,11", "sweep:4,3,6,2"):
        formula = problem(name).encode()
        with Solver(formula, with_proof=True) as solver:
            yield name, formula.variables, str(formula.mapping), solver.solve()
            if solver.get_status() is False:
                solver.write_proof("proof", "lrat")
                yield lazysat.check_proof(formula, "proof").verified, solver.get_proof()[-1]
    for mode in ("lazy", "eager", "native"):
        with Solver([[1, 2], [-1, 2], [-2, 3]], mode=mode, mapping=Scale(), use_timer=True) as s:
            yield s.solve([-3]), s.get_core(), s.propagate([1])[0], sorted(s.enum_models())
            yield s.nof_vars(), s.nof_clauses()
    with Solver([[-1], [-2]], mapping=Glide(2)) as solver:
        for clause in [[1, 3], [-1, -3], [1, 2, -4], [1, -2, 4], [-1, 2, 4], [-1, -2, -4]]:
            solver.add_repeating_clause(clause)
        for frame in range(5):
            solver.extend_horizon(frame + 1)
            yield solver.solve([2 * frame + 1, 2 * frame + 2])
    declared = Formula.of([[1, 2]], variables=3, mapping=Glide(1), symmetries=[Symmetry([(1, 2)])])
    lazysat.write_dimacs(declared, "f.cnf")
    with open("f.cnf") as file:
        yield file.read(), list(lazysat.read_dimacs("f.cnf"))
    try:
        Solver().add_clause([0])
    except InputError as error:
        yield isinstance(error, ValueError), error.file, error.line
    yield command(
        "solve", "vdw:3,4,18", "--verify", keys=["status", "model", "verified", "mapping"]
    )
    yield command("number", "vdw:3,4", keys=["number", "lower_bound"])


def names():
    solver = Solver([[1]])
    solver.solve()
    members = [name for name in dir(solver) if not name.startswith("_")]
    return [*lazysat.__all__, *members, *solver.accum_stats(), *solver.setup()]


if __name__ == "__main__":
    print(json.dumps({"results": list(results()), "names": names()}))
