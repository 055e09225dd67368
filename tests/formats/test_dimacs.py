import bz2
import gzip
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazysat import Formula, InputError, problem, read_dimacs, write_dimacs
from lazysat.formats import source

CLEAN = "c a comment\np cnf 4 3\n1 -2 0\n2 3 0\n-1 -3 0\n"
CLAUSES = [[1, -2], [2, 3], [-1, -3]]


@pytest.fixture
def read(tmp_path):
    def read(content, **keywords):
        (tmp_path / "f").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_dimacs(tmp_path / "f", **keywords)

    return read


@pytest.mark.parametrize("chunk", [9, 1 << 22])
@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\t").replace("\n", " \n\n"),
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        b"c \xff\x00\xfe p cnf 1 1\n" + CLEAN.encode(),
        CLEAN.replace("2 3", "2\nc inside\n3").replace("-2 0", "-2 0 c after")
        + "c lazysat 1 chain x",
        CLEAN.upper(),
        "p cnf 4 3\n1 -2 0 2 +3 0 -1\n-3\n0",
        CLEAN + "%\n0\n\n",
        CLEAN + "0\n",
        CLEAN + "\x1a",
        CLEAN.removesuffix(" 0\n"),
        *(packer.compress(CLEAN.encode("utf-16")) for packer in (bz2, lzma)),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
)
def test_a_file_as_people_have_it_reads_as_the_clean_one(read, content, chunk, monkeypatch):
    monkeypatch.setattr(source, "_CHUNK", chunk)
    formula = read(content)
    assert (list(formula), formula.variables) == (CLAUSES, 4)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("p cnf 3 2\n1 2 0\n", 2, "declares 2 clauses"),
        ("p cnf 3 2\n1 2\n2 3\n", 3, "declares 2 clauses"),
        ("p cnf 3 1\r\n1 2 0\r\n\r\n3 0\r\n", 4, "more clauses"),
        ("p cnf 3 1\r1 -4 0\r", 2, "above the header's 3"),
        ("p cnf 3 1\n1 2.5 0\n", 2, "'2.5' is not an integer"),
        ("p cnf 3 1\n1 cat 0\n", 2, "'cat' is not"),
        ("p cnf 3 1\n1 - 2 0\n", 2, "'-' is not"),
        ("1 99999999999999999999999 0\n", 1, "limit"),
        ("p cnf 2000000000 1\n", 1, "limit"),
        ("p cnf 3\n", 1, "header must be"),
        ("p cnf 1 1\np cnf 1 1\n", 2, "second header"),
        ("p cnf 2 2\n1 0\n%\n2 0\n", 4, "follows the closing %"),
        ("p wcnf 2 1 9\n", 1, "WCNF"),
        ("h 1 2 0\n", 1, "WCNF"),
        ("p cnf 2 1\ne 1 2 0\n", 2, "QDIMACS"),
        ("p cnf 2 1\nx1 2 0\n", 2, "XOR"),
        ("p cnf 2 1\n1 2 <= 1\n", 2, "cardinality"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], None, "cut"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(read, content, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        read(content)
    assert error.value.line == line


def test_relaxed_accepts_the_two_header_mismatches(read):
    for header in ("p cnf 1 1", "p cnf 3 9"):
        assert list(read(CLEAN.replace("p cnf 4 3", header), relaxed=True)) == CLAUSES


def test_no_header_gives_a_warning(read, caplog):
    assert list(read("1 0\n0\n")) == [[1], []]
    assert "no 'p cnf' header" in caplog.text


@pytest.mark.parametrize(
    ("name", "comment", "header"),
    [("f.cnf", "c cut\n", "p cnf 0 0\n"), ("f.opb", "* cut\n", "* #variable= 0 #constraint= 0\n")],
)
def test_a_file_with_nothing_in_it_is_no_satisfiable_formula(tmp_path, name, comment, header):
    for content in "", " \r\n", comment:
        (tmp_path / name).write_text(content)
        with pytest.raises(InputError, match="no header and no"):
            read_dimacs(tmp_path / name, relaxed=True)
    (tmp_path / name).write_text(header)
    assert list(read_dimacs(tmp_path / name)) == []


def test_the_decompressed_size_is_limited(tmp_path):
    (tmp_path / "f").write_bytes(gzip.compress(b" " * 5000))
    with pytest.raises(InputError, match="limit of 100 bytes"):
        list(source.byte_chunks(tmp_path / "f", 100))


@given(st.lists(st.lists(st.integers(-9, 9).filter(bool))))
def test_what_is_written_reads_back_exactly(tmp_path_factory, clauses):
    path = tmp_path_factory.getbasetemp() / "round.cnf"
    write_dimacs(Formula.of(clauses), path)
    assert list(read_dimacs(path)) == clauses


@pytest.mark.parametrize("spec", ["vdw:3,3,3,9", "schur:3,9", "golomb:4,25", "pythagorean:30"])
def test_mappings_ride_in_comments(spec, tmp_path):
    formula = problem(spec).encode()
    write_dimacs(formula, tmp_path / "f")
    back = read_dimacs(tmp_path / "f")
    assert (back.mapping, back.symmetries) == (formula.mapping, formula.symmetries)


@pytest.mark.parametrize("spec", ["vdw:3,3,400", "sweep:22,22,90,3,diagonals"])
def test_long_hints_are_wrapped_as_other_tools_refuse_long_comments(spec, tmp_path):
    formula = problem(spec).encode()
    write_dimacs(formula, tmp_path / "f.cnf")
    comments = [line for line in (tmp_path / "f.cnf").read_text().splitlines() if line[0] == "c"]
    assert any(line.endswith("\\") for line in comments)
    assert max(map(len, comments)) <= 100
    back = read_dimacs(tmp_path / "f.cnf")
    assert (back.mapping, back.symmetries) == (formula.mapping, formula.symmetries)
