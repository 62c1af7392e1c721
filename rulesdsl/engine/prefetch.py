"""Works out the coming blocks' aggregates on other threads, while the waterfall goes through the present one."""

from collections.abc import Callable, Generator, Sequence
from datetime import date

from rulesdsl.engine.aggregates import Aggregates, Answers
from rulesdsl.engine.coordinates import Scope
from rulesdsl.engine.failures import attempt
from rulesdsl.graph.formulas import Aggregate

Block = tuple[date, ...]
_WORKERS = 2


def prepared_blocks(
    blocks: Sequence[Block], main: Aggregates, fresh: Callable[[], Aggregates]
) -> Generator[Block, None, None]:
    """Each block in turn, with the aggregates that earlier blocks needed already in `main`."""

    def work_out(block: Block, nodes: list[Aggregate]) -> dict[Aggregate, Answers]:
        # Its own caches, so that the threads share nothing that changes but their notes.
        own = fresh()
        scope = Scope(block)
        found = {node: attempt(lambda node=node: own.answers(node, scope)) for node in nodes}  # type: ignore[misc]
        own.sets.forget()
        # A fault is met again, and reported, if the waterfall really asks.
        return {node: answers for node, answers in found.items() if not isinstance(answers, Exception)}

    yield blocks[0]
    if len(blocks) == 1:
        return
    from concurrent.futures import ThreadPoolExecutor

    pool, futures = ThreadPoolExecutor(_WORKERS), {}
    try:
        for index, block in enumerate(blocks[1:], 1):
            main.sets.forget(undated=False)
            for later in range(index, min(index + _WORKERS + 1, len(blocks))):
                if later not in futures:
                    futures[later] = pool.submit(work_out, blocks[later], list(main.by_block))
            main.adopt(block, futures.pop(index).result())
            yield block
    finally:
        pool.shutdown(cancel_futures=True)
