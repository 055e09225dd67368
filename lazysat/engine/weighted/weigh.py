"""The weighted search's branching: score each literal by the weights of its input clauses.

A literal's factor is 0 if true, 1 if false and FREE_WEIGHT if free, and a clause weighs the
product. Chains lie contiguous in `factors`, positive literals in its first half, so the clauses of
one template are a product of slices. `runs` lists the templates as (size, count, target, slots...).
A block of scores is then a sum of slices of `weights`, which start at the `sum_terms`.
"""

from lazysat.engine.store.state import State, Weights
from lazysat.jit import kernel
from lazysat.jit.vectors import LANES, load_lanes, store_lanes

FREE_WEIGHT = 0.35
TERMS_AT_ONCE = 4
_ONE_SIDED = 1e-9  # lets a variable that occurs in one polarity only have a score


@kernel
def _set_factors(s: State) -> None:
    variables, factors = s.weights.variables.span(), s.weights.factors.span()
    free, half = FREE_WEIGHT, len(variables)
    for slot in range(half):
        value = s.trail.values[2 * variables[slot]]
        factors[slot] = free * (value == 0) + (value < 0)
        factors[half + slot] = free * (value == 0) + (value > 0)


@kernel
def _weigh_clauses(plan: Weights) -> None:
    runs, factors, weights = plan.runs.span(), plan.factors.span(), plan.weights.span()
    at = 0
    while at < len(runs):
        size, count, target = runs[at], runs[at + 1], runs[at + 2]
        done = 0
        while done < count:
            product = load_lanes(plan.tail, max(LANES - count + done, 0))
            for slot in runs.part(at + 3, size):
                product = product * load_lanes(factors, slot + done)
            store_lanes(weights, target + done, product)
            done += LANES
        at += 3 + size


@kernel
def _sum_scores(plan: Weights) -> None:
    terms, weights = plan.sum_terms.span(), plan.weights.span()
    at = 0
    for block in range(len(plan.sum_ends)):
        total = load_lanes(plan.tail, LANES)
        while at < plan.sum_ends[block]:
            left = load_lanes(weights, terms[at]) + load_lanes(weights, terms[at + 1])
            right = load_lanes(weights, terms[at + 2]) + load_lanes(weights, terms[at + 3])
            total = total + (left + right)
            at += TERMS_AT_ONCE
        store_lanes(plan.scores, block * LANES, total)


@kernel
def heaviest_literal(s: State) -> int:
    """The literal to branch on, or 0 if no open input clause has any weight."""
    plan = s.weights
    _set_factors(s)
    _weigh_clauses(plan)
    _sum_scores(plan)
    s.work += len(plan.sum_terms) >> 2
    half, best, best_score = len(plan.variables), 0, 0.0
    for slot in range(half):
        positive, negative = plan.scores[slot], plan.scores[half + slot]
        score = (positive * negative + _ONE_SIDED * (positive + negative)) * plan.bias[slot]
        score *= s.trail.values[2 * plan.variables[slot]] == 0
        if score > best_score:
            best, best_score = 2 * plan.variables[slot] + (negative > positive), score
    return best
