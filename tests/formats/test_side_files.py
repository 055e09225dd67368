"""Files of chains, symmetries and graphs."""

import networkx
import pytest

from lazysat import InputError
from lazysat.formats.chains import read_chains
from lazysat.formats.graphs import as_graph
from lazysat.formats.graphs.files import Graph, read_graph
from lazysat.formats.symmetry_file import read_symmetries
from tests.support import lazysat


@pytest.fixture(params=["utf-8", "utf-16"])
def file(request, tmp_path):
    def file(text):
        ends = "\n" if request.param == "utf-8" else "\r\n"
        (tmp_path / "f").write_bytes(text.replace("\n", ends).encode(request.param))
        return tmp_path / "f"

    return file


def symmetries_of_three(path):
    return [symmetry.images() for symmetry in read_symmetries(path, 3)]


def test_chains(file):
    text = "lazysat chains 1\nc note\n1 3 5 0\n\n2, 4\n"
    assert read_chains(file(text)).chains == ((1, 3, 5), (2, 4))


@pytest.mark.parametrize(
    "text",
    [
        "( 1 2 ) ( -1 -2 )\n( 2 3 ) ( -2 -3 )\n",
        "[ 1 2 ]\n[ 2 3 ]\n",
        "rows 3 columns 1\n1\n2\n3\n",
        "[\n(1,2)\n(4,5)(7,\n8),\n(2,3)(5,6)\n]\n",
    ],
)
def test_symmetries(file, text):
    assert symmetries_of_three(file(text)) == [{1: 2, 2: 1}, {2: 3, 3: 2}]


def test_a_file_without_symmetries_gets_a_warning(file, caplog):
    assert symmetries_of_three(file("c nothing\n")) == []
    assert "lists no symmetry" in caplog.text


def test_shatters_high_nodes_are_negations(file):
    assert symmetries_of_three(file("[\n(1,4)\n]")) == [{1: -1}]


@pytest.mark.parametrize(
    "text",
    [
        "Name: a path\n4 9 2\n1 2\n4 2\n",
        "c note\np edge 4 2\ne 1 2\ne 2 4\n",
        "P EDGE 4 4\nE 1 2\nE 2 1\nE 2 4\nE 4 2\n",
        "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 3\n2 1 0.5\n3 3 1\n4 2 7\n",
        "# note\n1 2\n2\t4\n2 1\n",
        "source,target\n0,1\n1,3\n",
        "1 2 # hub\n2 4\n",
        "p edge 4 2 # four\ne 1 2 # hub\ne 2 4\n",
        "1 2 {}\n2 4 {'weight': 2.5, 'colour': ' #f00'}\n",
        "1 2 7\n2 4 0.5\n4 2 7\n",
        "1 2 0.5\n2 4\n",
        "1.000000000000000000e+00 2.0\n2 4\n",
        "Id,Source,Target,Type,Label,Weight\n0,1,2,Directed,,1.0\n1,2,4,Directed,a b,2.0\n",
        ",0,1\n0,1,2\n1,2,4\n",
        ",u,v,weight\n0,1,2,3\n1,2,4,9\n",
        '"","from","to"\n"1",1,2\n"2",2,4\n',
        '"V1" "V2"\n"1" 1 2\n"2" 2 4\n',
        "sep=;\nSource;Target;Weight;\n1;2;0,5;\n;;;\n2;4;1;\n",
        ",1,2\n,2,4\n",
        "c a note\n1, 2\nc more\n2, 4\n",
        "%%MatrixMarket matrix array integer skew-symmetric\n4 4\n1\n0\n0\n0\n5\n0\n",
    ],
)
def test_graphs(file, text):
    assert read_graph(file(text)) == Graph(4, ((1, 2), (2, 4)))


@pytest.mark.parametrize(
    ("reader", "text", "line", "cause"),
    [
        (read_chains, "1 2\n3 2\n", 2, "already stands in line 1"),
        (read_chains, "1 -2\n", 1, "not a variable"),
        (read_chains, "lazysat chains 2\n", 1, "newer"),
        (symmetries_of_three, "( 1 2 )\n( 1 2\n", 2, "expected cycles"),
        (symmetries_of_three, "( 1 2 ) ( -1 3 )\n", 1, "inconsistently"),
        (symmetries_of_three, "rows 2 columns 2\n1 2\n3\n", 3, "a row of 1"),
        (read_graph, "3 2\n1 2\n1 3\n", 1, "an edge or the header"),
        (read_graph, "title\n4 4 3\n1 2\n", 2, "declares 3 edges"),
        (read_graph, "p edge 3 1\ne 1 4\n", 2, "leaves the nodes"),
        (read_graph, "1 2\n2 x\n", 2, "'x' is not an integer"),
        (read_graph, "1 2 7\n2 3\n3 4 5 6\n", 3, "two nodes"),
        (read_graph, "a b c\nb c\n", 1, "two nodes"),
        (read_graph, "0 1 1\n1 0 0\n1 0 0\n", 1, "two nodes"),
        (read_graph, "1 2\n3\n", 2, "two nodes"),
        (read_graph, "1 x\n1 2\n", 1, "'x' is not an integer"),
        (read_graph, 'source,target\na,"b\nc d"\na,e\n', 2, "never closed"),
        (read_graph, "source,target\n", None, "no graph"),
        (read_graph, "p edge 99999999999 0\n", 1, "nodes"),
        (
            read_graph,
            "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n",
            None,
            "square",
        ),
        (
            read_graph,
            "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 x\n",
            None,
            "Line 3",
        ),
    ],
)
def test_a_bad_file_is_refused_with_its_line(file, reader, text, line, cause):
    with pytest.raises(InputError, match=cause) as error:
        reader(file(text))
    assert error.value.line == line


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a c\nc d\n", ["a", "c", "d"]),
        (
            'Source,Target\nNew York,Zürich\nZürich,"Paris, TX"\n',
            ["New York", "Zürich", "Paris, TX"],
        ),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("from to\nto there\n", ["from", "to", "there"]),
        ("1\thub\t2.5\nhub\t2\t1\n", ["1", "hub", "2"]),
        ("0 1\n1 2\n", [0, 1, 2]),
    ],
)
def test_nodes_keep_their_names(file, text, names):
    graph = read_graph(file(text))
    assert (graph, graph.node_names()) == (Graph(3, ((1, 2), (2, 3))), names)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hub 2\n1 2\n", "line 1: 'hub 2' may be an edge or a title"),
        ("a b\na,c\nb,c\n", "line 1: 'a b' may be an edge or a title"),
        ("1 2\nc 2\n", "line 2: 'c 2' may be an edge or a comment"),
        ("person,friend\na,b\n", "line 1: 'person,friend' may be an edge or a header"),
        ("1,4,5\n2,5,6\n", "may be an index"),
    ],
)
def test_a_line_that_may_or_may_not_be_an_edge_is_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(file(text))


def test_a_large_skew_symmetric_array_is_whole(file):
    text = "%%MatrixMarket matrix array integer skew-symmetric\n40 40\n" + "1\n" * 780
    assert len(read_graph(file(text)).edges) == 780


@pytest.mark.parametrize(
    "text",
    [
        "1: 2\n2: 3\n3: 1\n",
        "1: [2, 3]\n2: [3]\n3: []\n",
        "1 -- 2\n2 -- 3\n1 -- 3\n",
        "a->b\nb->c\nc->a\n",
        'graph G {\n  node [shape=box];\n  "x y" -- b -- c [w=1];\n  c -- "x y"\n}\n',
        "node(1..3).\nedge(1,2). edge(2,3).\nedge(1, 3).\n",
        "[1, 2]\n[2, 3]\n[1, 3]\n",
        "(1, 2)\n(2, 3)\n(1, 3)\n",
        "[('a', 'b'), ('b', 'c'),\n ('a', 'c')]\n",
        "e 1 2\ne 2 3\ne 1 3\n",
        "p 3 3\ne 1 2\ne 2 3\ne 1 3\n",
        "p tw 3 3\n1 2\n2 3\n1 3\n",
        "c--- title\np edge 3 3\ne 1 2\ne 2 3\ne 1 3\n",
        "c--- title\nc more\n1 2\n2 3\n1 3\n",
        "Zo\u00eb,A\nA,B\nB,Zoe\u0308\n",
        "Road list\t\nA\tB\nB\tC\nC\tA\n",
        "Road list,\nfrom,to\nA,B\nB,C\nC,A\n",
        "3 0 3\n0 1\n1 2\n0 2\n",
        "source target\n3 2\n1 2\n1 3\n",
        "Bw\n",
        ">>graph6<<Bw",
    ],
)
def test_a_triangle_is_one_in_every_notation(file, text):
    assert read_graph(file(text)) == Graph(3, ((1, 2), (1, 3), (2, 3)))


@pytest.mark.parametrize("nodes", [1, 2, 7, 62, 63, 90])
def test_graph6_is_read_as_networkx_writes_it(nodes, tmp_path):
    theirs = networkx.gnp_random_graph(nodes, 0.3, seed=nodes)
    networkx.write_graph6(theirs, tmp_path / "g")
    edges = tuple(sorted((u + 1, v + 1) for u, v in theirs.edges))
    assert read_graph(tmp_path / "g") == Graph(nodes, edges)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("arc 1 2\narc 2 3\n", "'arc' stands in every line"),
        ("1 to 2\n2 to 3\n", "'to' stands in every line"),
        ("1 => 2\n2 ~ 3\n", "'=>' is taken for no node"),
        ("<1 2>\n<2 3>\n", "no node's name"),
        ("road(1,2).\nroad(2,3).\n", "facts"),
        ("edge(1,2,5).\nedge(2,3,5).\n", "two nodes|no node"),
        ("1 -- 2\n2 3\n", "DOT"),
        ("graph {\n a -- {b c}\n}\n", "DOT"),
        ("graph [\n node [ id 1 ]\n]\n", "GML"),
        ("*Vertices 2\n*Edges\n1 2\n", "Pajek"),
        (":Fa@x^\n", "sparse6"),
        ("Bw\nBg\n", "2 graphs"),
        ("3 2\n0 1\n1 2\n", "'3 0 2'"),
    ],
)
def test_a_notation_that_is_not_read_is_refused_by_name(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(file(text))


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 2\n",
        "p edge 2 2\ne 1 2\ne 2 2\n",
        "1 -- 2 -- 2\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n2 2\n",
    ],
)
def test_a_loop_is_left_out_with_a_warning(file, text, caplog):
    assert read_graph(file(text)) == as_graph([(1, 2), (2, 2)]) == Graph(2, ((1, 2),))
    assert caplog.text.count("the loop at node 2 is left out") == 2


@pytest.mark.parametrize("command", ["number colouring:g", "antibandwidth g", "colouring:g,2"])
def test_a_command_says_what_graph_it_read(command, tmp_path):
    (tmp_path / "g").write_text("a b\nb c\n")
    assert lazysat(*command.split(), cwd=tmp_path).stderr == "c g: 3 nodes, 2 edges\n"


def test_a_cycle_may_stand_twice(file):
    assert symmetries_of_three(file("c--- title\n( 1 2 ) ( 2 1 ) ( -1 -2 )\n")) == [{1: 2, 2: 1}]
