"""Works out the coming blocks' aggregates on other threads, while the waterfall goes through the present one."""

from collections.abc import Callable, Generator, Sequence
from functools import partial

from rulesdsl.engine.aggregates import Aggregates, Answers
from rulesdsl.engine.blocks import Block
from rulesdsl.engine.coordinates import Batch
from rulesdsl.engine.failures import attempt
from rulesdsl.graph.formulas import Aggregate

_WORKERS = 2


def prepared_blocks(
    blocks: Sequence[Block], main: Aggregates, fresh: Callable[[], Aggregates]
) -> Generator[Block, None, None]:
    """Each block in turn, with the aggregates that earlier blocks needed already in `main`."""
    yield blocks[0]
    if len(blocks) == 1:
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(_WORKERS)
    futures = {}
    try:
        for index, block in enumerate(blocks[1:], 1):
            main.sets.forget(undated=False)
            for later in range(index, min(index + _WORKERS + 1, len(blocks))):
                if later not in futures:
                    futures[later] = pool.submit(_work_out, blocks[later], list(main.by_block), fresh)
            main.adopt(block, futures.pop(index).result())
            yield block
    finally:
        pool.shutdown(cancel_futures=True)


def _work_out(block: Block, nodes: list[Aggregate], fresh: Callable[[], Aggregates]) -> dict[Aggregate, Answers]:
    own = fresh()  # its own caches, so that the threads share nothing that changes but their notes
    found = {}
    for node in nodes:
        answers = attempt(partial(own.answers, node, Batch(block)))
        # A fault is met again, and reported, if the waterfall really asks.
        if not isinstance(answers, Exception):
            found[node] = answers
    own.sets.forget()
    return found
