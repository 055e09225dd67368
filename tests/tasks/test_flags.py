"""Each option of each command is honoured, certificate included, or refused."""

import pytest

import lazysat
from lazysat import InputError
from tests.tasks.frames.test_plan import DOMAIN, PROBLEM

TASKS = {
    "vdw": (lambda **o: lazysat.number("vdw:3,3", verify=True, **o).number, 9),
    "schur": (lambda **o: lazysat.number("schur:2", verify=True, **o).number, 5),
    "colouring": (lambda **o: lazysat.number("colouring:g", verify=True, **o).number, 3),
    "antibandwidth": (lambda **o: lazysat.antibandwidth("g", verify=True, **o).width, 2),
    "bmc": (lambda **o: lazysat.bmc("c", 4, verify=True, **o).verified, True),
    "plan": (lambda **o: len(lazysat.plan("d", "p", **o).plan), 2),
    "solve": (lambda **o: lazysat.solve("vdw:3,3,9", verify=True, **o).verified, True),
}
CHANGES = [
    {"mode": "native"},
    {"mode": "eager", "filters": False},
    {"watch": "all"},
    {"search": "weighted"},
    {"mapping": "none"},
    {"mapping": "glide:2"},
    {"mapping": "scale"},
    {"gliding": False},
    {"symmetry": "none"},
    {"symmetry": "detect"},
    {"symmetry": "swap"},
    {"break_symmetry": True},
    {"non_symmetric": "extra"},
    {"tracking": "activation"},
    {"seed": 5},
    {"threads": 2},
]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {"g": "1 2\n2 3\n3 4\n4 5\n5 1\n", "c": "aag 2 1 1 1 0\n2\n4 4\n4\n"}
    texts |= {"d": DOMAIN, "p": PROBLEM, "swap": "( 1 2 )\n", "extra": "p cnf 2 2\n1 0\n2 0\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize("task", TASKS)
def test_an_option_gives_the_same_certified_answer_or_is_refused(task):
    (work, expected), refusals = TASKS[task], []
    for change in CHANGES:
        try:
            assert work(**change) == expected, change
        except InputError:
            refusals += change.items()
    on_frames = [("mapping", "glide:2"), ("mapping", "scale"), ("symmetry", "detect")]
    on_frames += [("symmetry", "swap"), ("break_symmetry", True)]
    on_many = [("non_symmetric", "extra")] * (task != "solve")
    assert refusals == on_frames * (task in ("bmc", "plan")) + on_many


@pytest.mark.parametrize(
    "idle",
    [{"split": "scan"}, {"filter_size": 3}, {"cube_conflicts": 9}, {"proof_format": "lrat"}],
)
def test_an_option_with_nothing_to_act_on_gets_a_warning(idle, caplog):
    assert lazysat.solve("vdw:3,3,9", **idle).status == "UNSAT"
    assert f"--{next(iter(idle)).replace('_', '-')} has no effect" in caplog.text


def test_a_depth_past_the_limit_is_refused_at_once():
    with pytest.raises(InputError, match="1,000,000 frames"):
        lazysat.bmc("c", 1_000_001, time_limit=5)


def test_relaxed_holds_for_the_extra_clauses_too(tmp_path):
    (tmp_path / "extra").write_text("p cnf 1 1\n1 0\n-1 0\n")
    assert lazysat.solve("vdw:3,3,8", non_symmetric="extra", relaxed=True).status == "UNSAT"
