"""Works out the coming blocks' aggregates on other threads, while the waterfall goes through the present one."""

from collections.abc import Callable, Generator, Sequence
from datetime import date
from typing import TYPE_CHECKING

from rulesdsl.engine.aggregates import Aggregates
from rulesdsl.engine.blocks import Block
from rulesdsl.graph.formulas import Aggregate

if TYPE_CHECKING:
    from concurrent.futures import Future

_WORKERS = 2
_BLOCKS_AHEAD = 3


def prepared_days(
    blocks: Sequence[Block], main: Aggregates, fresh: Callable[[], Aggregates]
) -> Generator[date, None, None]:
    """Each day in turn, with the aggregates that earlier days needed already in `main`."""
    if len(blocks) == 1:
        yield from blocks[0]
        return
    from concurrent.futures import ThreadPoolExecutor

    def worked_out(block: Block, nodes: list[Aggregate]) -> Aggregates:
        own = fresh()  # its own caches, so that the threads share nothing that changes but their notes
        own.work_out(nodes, block)
        return own

    pool = ThreadPoolExecutor(_WORKERS)
    futures: dict[Block, Future[Aggregates]] = {}
    try:
        for index, block in enumerate(blocks):
            if index:
                main.adopt(futures.pop(block).result())
            yield block[0]
            for later in blocks[index + 1 : index + 1 + _BLOCKS_AHEAD]:
                if later not in futures:
                    futures[later] = pool.submit(worked_out, later, list(main.by_block))
            yield from block[1:]
            if futures:
                main.sets.forget(undated=False)
    finally:
        pool.shutdown(cancel_futures=True)
