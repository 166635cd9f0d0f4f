"""From a block to the function that says when it has failed."""

from collections.abc import Iterator, Sequence

from maintopt.evaluators.structures.blocks import Block, Line, Network, Vote, members_of, mentions
from maintopt.evaluators.structures.logic import ALWAYS, NEVER, Allowance, Logic, TooLarge

_TRIAL_STEPS = 20_000


def compile_failure(block: Block, allowance: Allowance) -> tuple[Logic, int, Sequence[int]]:
    """Return a store, the function in it, and the part at each level.

    The order of the parts decides the size, so a few orders are each tried briefly, and then at length.
    """
    orders = list(dict.fromkeys(_orders(block)))
    found = [each for order in orders if (each := _attempt(block, order, allowance, _TRIAL_STEPS))]
    for order in orders:
        steps = allowance.steps if order is orders[-1] else allowance.steps * 2 // 3
        if not found and (each := _attempt(block, order, allowance, steps)):
            found.append(each)
    if not found:
        raise TooLarge
    return min(found, key=lambda each: len(each[0].below([each[1]])))


def _attempt(
    block: Block, order: Sequence[int], allowance: Allowance, steps: int
) -> tuple[Logic, int, Sequence[int]] | None:
    logic = Logic(Allowance(granted := min(steps, allowance.steps)))
    try:
        return logic, _failure(logic, block, {part: level for level, part in enumerate(order)}), order
    except TooLarge:
        return None
    finally:
        allowance.steps -= granted - logic.allowance.steps


def _orders(block: Block) -> Iterator[tuple[int, ...]]:
    """Yield the parts as they are first named, with the largest members first, and as they are listed."""

    def largest_first(inner: Block) -> list[int]:
        if isinstance(inner, int):
            return [inner]
        found = [largest_first(member) for member in members_of(inner)]
        ordered = sorted(found, key=len, reverse=True) if isinstance(inner, Vote) else found
        return [part for parts in ordered for part in parts]

    yield (named := tuple(dict.fromkeys(mentions(block))))
    yield tuple(dict.fromkeys(largest_first(block)))
    yield tuple(sorted(named))


def _failure(logic: Logic, block: Block, levels: dict[int, int]) -> int:
    if isinstance(block, int):
        return logic.node(levels[block], NEVER, ALWAYS)
    if isinstance(block, Network):
        return _severed(logic, block, levels)
    members = [_failure(logic, member, levels) for member in block.members]
    if isinstance(block, Line):
        logic.allowance.spend(len(members) * block.window // 4)
        windows = [
            [(members[at], block.capacities[at]) for at in each] for each in block.windows(len(members))
        ]
        return logic.at_least(block.short, [_short(logic, each, block.demand) for each in windows])
    return logic.at_least(len(members) - (block.needed or len(members)) + 1, members)


def _short(logic: Logic, members: Sequence[tuple[int, float]], demand: float) -> int:
    """Return when some members, each a failure and a capacity, cannot meet a demand."""

    def less(lacking: float, capacity: float) -> float:
        return max(round(lacking - capacity / demand, 12), 0.0)

    # The shares of the demand that can be lacking before each member.
    lacking = [{1.0}]
    for _, capacity in members:
        lacking.append(lacking[-1] | {less(each, capacity) for each in lacking[-1]})
        logic.allowance.spend(len(lacking[-1]) // 4)
    short = {each: ALWAYS if each > 1e-10 else NEVER for each in lacking.pop()}
    for failure, capacity in reversed(members):
        short = {
            each: logic.either(short[less(each, capacity)], logic.both(failure, short[each]))
            for each in lacking.pop()
        }
    return short[1.0]


def _severed(logic: Logic, network: Network, levels: dict[int, int]) -> int:
    """Take out one node after another from the far end, joining its neighbours through it."""
    distance = network.distances()
    broken: dict[str, dict[str, int]] = {node: {} for node in distance}
    feeders: dict[str, dict[str, None]] = {node: {} for node in distance}

    def link(start: str, end: str, failure: int) -> None:
        if start != end and end != network.source and start != network.sink:
            broken[start][end] = logic.both(broken[start].get(end, ALWAYS), failure)
            feeders[end][start] = None

    def own(node: str) -> int:
        return _failure(logic, network.parts[node], levels) if node in network.parts else NEVER

    for start, end, block in (edge for edge in network.edges if edge.start in distance):
        failure = NEVER if block is None else _failure(logic, block, levels)
        link(start, end, failure)
        if not network.directed:
            link(end, start, failure)
    for node in (node for node in reversed(distance) if node not in (network.source, network.sink)):
        onward = {end: logic.either(own(node), failure) for end, failure in broken.pop(node).items()}
        for end in onward:
            del feeders[end][node]
        for start in feeders.pop(node):
            inward = broken[start].pop(node)
            for end in (end for end in onward if end != start):
                logic.allowance.spend(1)
                link(start, end, logic.either(inward, onward[end]))
    ends = logic.either(own(network.source), own(network.sink))
    return logic.either(ends, broken[network.source].get(network.sink, ALWAYS))
