"""Random structures, and their meaning by brute force. It shares no code with maintopt."""

import itertools
import math

from hypothesis import strategies as st


def works(structure, up):
    """Return whether a structure works, given how many units of each name do and how many there are."""
    return _votes(structure, up)[0] > 0


def _votes(block, up):
    if isinstance(block, str):
        return up[block]
    ((sort, inner),) = block.items()
    if sort == "paths":
        return int(any(works({"series": path}, up) for path in inner)), 1
    if sort == "network":
        return int(_connected(inner, up)), 1
    working, total = map(
        sum, zip(*(_votes(each, up) for each in (inner["of"] if sort == "k_of_n" else inner)), strict=True)
    )
    return int(working >= (inner["k"] if sort == "k_of_n" else total if sort == "series" else 1)), 1


def _connected(network, up):
    def sound(node):
        return node not in up or up[node][0]

    links = [edge[:2] for edge in network["edges"] if len(edge) == 2 or works(edge[2], up)]
    links += [] if network["directed"] else [link[::-1] for link in links]
    reached = {network["source"]}
    for _ in links:
        reached |= {end for start, end in links if start in reached and sound(start) and sound(end)}
    return network["sink"] in reached


def failed_states(structure, counts):
    """Return every set of failed units, each a name and a number, in which the system has failed."""
    units = [(name, copy) for name, count in counts.items() for copy in range(count)]
    found = []
    for state in itertools.product([False, True], repeat=len(units)):
        down = frozenset(itertools.compress(units, state))
        up = {name: (count - sum(each == name for each, _ in down), count) for name, count in counts.items()}
        found += [] if works(structure, up) else [down]
    return units, found


def chance_of(states, units, failure):
    return sum(
        math.prod(failure[unit[0]] if unit in down else 1 - failure[unit[0]] for unit in units)
        for down in states
    )


def names_in(structure):
    if isinstance(structure, dict):
        return names_in([value for key, value in structure.items() if key not in ("k", "directed")])
    if isinstance(structure, list):
        return set().union(*map(names_in, structure))
    return set() if structure.startswith("node") else {structure}


@st.composite
def structures(draw, names, depth=3, counted=()):
    """Draw a block in which names may repeat. Those in ``counted`` stand for two or three units."""

    def member():
        return draw(st.sampled_from([*names, *counted]) | structures(names, depth - 1, counted))

    def members():
        return [member() for _ in range(draw(st.integers(1, 4 if depth > 1 else 3)))]

    sort = draw(st.sampled_from(["series", "parallel", "k_of_n", "paths", "network"])) if depth else None
    if sort == "k_of_n":
        listed = members()
        return {
            sort: {
                "k": draw(st.integers(1, len(listed) + sum(each in counted for each in listed))),
                "of": listed,
            }
        }
    if sort == "paths":
        listed = st.lists(st.sampled_from([*names, *counted]), min_size=1, max_size=3)
        return {sort: draw(st.lists(listed, min_size=1, max_size=4))}
    if sort == "network":
        nodes = ["node in", "node 1", draw(st.sampled_from(["node 2", *names])), "node out"]
        pairs = [
            *itertools.pairwise(nodes),
            *draw(st.lists(st.permutations(nodes).map(lambda each: each[:2]), max_size=4)),
        ]
        edges = [
            [*pair, draw(structures(names, draw(st.integers(0, depth - 1)) // 2, counted))] for pair in pairs
        ]
        edges += [nodes[1:3]] * draw(st.booleans())
        return {
            sort: {"source": nodes[0], "sink": nodes[-1], "directed": draw(st.booleans()), "edges": edges}
        }
    return {sort: members()} if sort else draw(st.sampled_from(names))


def system(structure, **parts):
    """Return a problem from each part's reliability, life or keys."""
    listed = [
        {"name": name}
        | (
            {"reliability": each}
            if not isinstance(each, dict)
            else {"life": each}
            if "distribution" in each
            else each
        )
        for name, each in parts.items()
    ]
    return {"kind": "system", "components": listed, "structure": structure}


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def grid(size, directed=False):
    """Return a square grid whose edges each have a reliability of 0.9."""
    pairs = [
        (f"node {x} {y}", f"node {x + right} {y + 1 - right}")
        for x, y, right in itertools.product(range(size), range(size), (0, 1))
        if max(x + right, y + 1 - right) < size
    ]
    edges = [[*pair, f"e{number}"] for number, pair in enumerate(pairs)]
    network = {
        "source": "node 0 0",
        "sink": f"node {size - 1} {size - 1}",
        "directed": directed,
        "edges": edges,
    }
    return system({"network": network}, **{edge[2]: 0.9 for edge in edges})
