import pytest

from lazysat.search.windows.stage import Stage, Tally


@pytest.mark.parametrize(
    ("misses", "conflicts", "goes_on"),
    [(6, 100, True), (8, 100, False), (8, 50_000, True), (9, 50_000, False)],
)
def test_a_dear_stage_bears_more_misses_than_a_cheap_one(misses, conflicts, goes_on):
    stage = Stage([4] * 10 + [5], set())
    assert len(stage.deal(10)) == 10
    stage.note(Tally(misses=misses, conflicts=conflicts, cores=[[1]] * (10 - misses)))
    assert stage.deal(10) == ((10,) if goes_on else ())
