import itertools
import random

import pytest
from hypothesis import given

from lazysat import InputError, LazysatError, Solver, bmc, check_proof, problem
from lazysat.formats.aiger import read_aiger
from lazysat.problems.bmc import Counterexample, ModelChecking
from lazysat.problems.transition import TransitionSystem
from lazysat.tasks.frames.small_frame import SmallFrame
from lazysat.tasks.monitor import Monitor
from tests.support import DATA, MODES, random_options, seeds, shared, variants

DEPTH = 9


class RandomCircuit:
    def __init__(self, rng):
        self.inputs, count = rng.randint(0, 2), rng.randint(2, 6)
        self.first_gate, self.gates = 2 * (self.inputs + count + 1), []
        states = list(range(2 * self.inputs + 2, self.first_gate, 2))

        def gate(a, b):
            self.gates.append((max(a, b), min(a, b)))
            return self.first_gate + 2 * len(self.gates) - 2

        def anything():
            return rng.randrange(rng.choice([0, 2, 2, 2]), self.first_gate + 2 * len(self.gates))

        def choice(c, a, b):
            return gate(gate(c, a) ^ 1, gate(c ^ 1, b) ^ 1) ^ 1

        for _ in range(rng.randint(0, 8)):
            gate(anything(), anything())
        self.latches, carry = [], anything() if rng.random() < 0.7 else 1
        for state in states:  # mostly a counter, so that some states lie deep
            following = rng.choice(
                [choice(carry, state ^ 1, state)] * 3
                + [choice(*(anything() for _ in "cab")), anything()]
            )
            carry = gate(carry, state)
            self.latches.append((state, following, rng.choice([0, 0, 0, 0, 1, state])))
        self.bad = gate(rng.choice(states), gate(rng.choice(states), anything()))
        self.constraints = [
            gate(rng.choice(states), anything()) ^ 1 for _ in range(rng.choice([0, 1, 2]))
        ]

    def header(self, kind):
        counts = [
            self.first_gate // 2 - 1 + len(self.gates),
            self.inputs,
            len(self.latches),
            0,
            len(self.gates),
            1,
            len(self.constraints),
        ]
        return " ".join([kind, *map(str, counts)])

    def text(self, rng):
        gates = [f"{self.first_gate + 2 * i} {a} {b}" for i, (a, b) in enumerate(self.gates)]
        lines = [self.header("aag"), *range(2, 2 * self.inputs + 1, 2)]
        lines += [
            *(" ".join(map(str, latch)) for latch in self.latches),
            self.bad,
            *self.constraints,
        ]
        lines += [*rng.sample(gates, len(gates)), "b0 oops", "c", "free text"]
        return (
            rng.choice(["\n", "\r\n"]).join(map(str, lines)).encode(rng.choice(["ascii", "utf-16"]))
        )

    def binary(self):
        lines = [
            self.header("aig"),
            *(f"{n} {r}" for _, n, r in self.latches),
            self.bad,
            *self.constraints,
        ]
        data = bytearray("".join(f"{line}\n" for line in lines).encode())
        for i, (a, b) in enumerate(self.gates):
            for delta in (self.first_gate + 2 * i - a, a - b):
                data += bytes([delta] if delta < 128 else [delta & 127 | 128, delta >> 7])
        return bytes(data)

    def first_bad_frame(self):
        """By breadth-first search."""
        states = set(itertools.product(*([r] if r < 2 else [0, 1] for _, _, r in self.latches)))
        for frame in range(DEPTH + 1):
            following = set()
            for state, inputs in itertools.product(
                states, itertools.product([0, 1], repeat=self.inputs)
            ):
                values = [bit for value in (0, *inputs, *state) for bit in (value, 1 - value)]
                for a, b in self.gates:
                    values += [values[a] & values[b], 1 - (values[a] & values[b])]
                if all(values[c] for c in self.constraints):
                    if values[self.bad]:
                        return frame
                    following.add(tuple(values[n] for _, n, _ in self.latches))
            states = following
        return None


def first_bad_frame(instance, **options):
    return bmc(instance.path, instance.depth, property=instance.number, **options).frame


@pytest.mark.parametrize("mode", variants(MODES))
@given(rng=seeds)
def test_the_first_bad_frame_is_that_of_a_breadth_first_search(mode, tmp_path_factory, rng):
    circuit, path = RandomCircuit(rng), tmp_path_factory.getbasetemp() / "circuit"
    path.write_bytes(rng.choice([circuit.text(rng), circuit.binary()]))
    expected, options = circuit.first_bad_frame(), random_options(rng, **MODES[mode])
    for rounds in (0, rng.choice([1, 4])):
        verify = rng.random() < 0.5
        result = bmc(path, DEPTH, verify=verify, frame_rounds=rounds, **options)
        assert (result.frame, result.verified) == (expected, verify)
    instance = problem(f"bmc:{path},{rng.randint(0, DEPTH)}")
    solver = Solver(instance.encode(), with_proof=True, **options)
    assert solver.solve() == (expected is not None and expected <= instance.depth)
    if solver.get_status():
        assert instance.verify(instance.decode(solver.get_model()))
    else:
        solver.write_proof(path.with_suffix(".lrat"), "lrat")
        assert check_proof(instance.encode(), path.with_suffix(".lrat"))


def test_a_simplified_frame_is_smaller_and_one_that_is_not_implied_fails_its_check():
    system = TransitionSystem(4, [[-1]], [[-3, 1], [-3, 2], [3, -1, -2], [4, 3], [-4, 5]], 4)
    small = SmallFrame(system, 1)
    assert small.system.width == 2
    small.check(Monitor())
    small._simple.append([-4, 1])
    with pytest.raises(LazysatError, match="not implied"):
        small.check(Monitor())


def test_the_random_circuits_are_of_every_kind():
    frames = {RandomCircuit(random.Random(seed)).first_bad_frame() for seed in range(200)}
    assert frames >= {None, 0, 1, 2, 3, 4}


@pytest.mark.parametrize("row", shared("aiger"))
def test_the_shared_circuits(row):
    mode = random.Random(row["file"]).choice(["lazy", "lazy", "eager", "native"])
    instance = ModelChecking.read(DATA / "aiger" / row["file"], int(row["depth"]))
    assert str(first_bad_frame(instance, **MODES[mode])).lower() == row["first_bad_frame"]


def test_a_property_is_chosen_by_number_or_name_and_a_false_witness_fails(tmp_path):
    (tmp_path / "c").write_text("aag 2 1 1 2 0\n2\n4 2\n0\n4\no1 late\n")
    frames = [
        first_bad_frame(ModelChecking.read(tmp_path / "c", 3, p)) for p in ("0", "b1", "late")
    ]
    assert frames == [None, 1, 1]
    instance = ModelChecking.read(tmp_path / "c", 3, "1")
    assert instance.draw(Counterexample([0], [[1], [0]])) == ["1", "b1", "0", "1", "0", "."]
    assert not instance.verify(Counterexample([0], [[0], [0]]))
    assert not instance.verify(Counterexample([1], [[0]]))
    with pytest.raises(InputError, match="no property '2'"):
        ModelChecking.read(tmp_path / "c", 3, "2")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("aag 1 1 0 0 0 0 0 1\n2\n1\n2\n", "justice"),
        ("aag 1 1 0 1 0 0 0 1\n2\n2\n1\n2\n", "takes no output for a bad state"),
        ("aag 1 1 0 0 0 0 0 0 1\n2\n2\n", "fairness"),
        ("aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n", "cycle"),
        ("aag 3 1 0 1 1\n2\n4\n4 2 6\n", "line 4: literal 6 is never defined"),
        ("aag 2 1 0 1 1\n2\n4\n", "ends where a gate"),
        ("aig 3 2 0 1 1\n6\n\x02", "cut"),
        ("aig 3 2 0 1 1\n6\n\x00\x00", "does not precede"),
        ("aig 4000000000 0 0 1 4000000000\n2\n", "limit"),
        ("aig 4000000 0 0 1 4000000\n2\n", "promises more"),
        ("aag 2 2 0 0 0\n2\n2\n", "defined already"),
        ("aag 2 1 1 0 0\n2\n4 2 2\n", "resets to"),
        ("aag 1 1 0\n", "5 to 9"),
        ("p cnf 1 1\n", "no AIGER"),
        ("", "no AIGER"),
    ],
)
def test_a_bad_circuit_is_refused(content, cause, tmp_path):
    (tmp_path / "c").write_text(content)
    with pytest.raises(InputError, match=cause):
        read_aiger(tmp_path / "c")


@pytest.mark.parametrize(
    "content",
    [
        b"aag 1 1 0 0 0 1 0 0 1\n2\n2\n3\n",
        b"aag 1 1 0 0 0 1 0 2 1\n2\n2\n1\n2\n2\n3\n2\n3\nj0 live\n",
        b"aig 1 1 0 0 0 1 0 1\n2\n1\n3\n",
        b"aig 1 1 0 1 0\n2\ncn\0\0\0\x04top\0\n\xff\n",
    ],
)
def test_the_safety_property_is_read_beside_liveness_and_binary_comments(tmp_path, content):
    (tmp_path / "c").write_bytes(content)
    assert read_aiger(tmp_path / "c").properties == [2]
