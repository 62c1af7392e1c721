"""From a step to the file that runs it."""

from typing import assert_never

from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.engine.rows.steps.derive import run_derive
from rulesdsl.engine.rows.steps.eligible import run_eligible
from rulesdsl.engine.rows.steps.group import run_group
from rulesdsl.engine.rows.steps.join import run_join
from rulesdsl.engine.rows.steps.pick import run_pick
from rulesdsl.engine.rows.steps.preceding import run_preceding
from rulesdsl.engine.rows.steps.rank import run_rank
from rulesdsl.engine.rows.steps.repeat import run_repeat
from rulesdsl.engine.rows.steps.replay import run_replay
from rulesdsl.engine.rows.steps.solve import run_solve
from rulesdsl.engine.rows.steps.trim import run_trim
from rulesdsl.engine.rows.steps.window import run_window
from rulesdsl.graph import sets as s


def run_step(step: s.Step, frame: Frame, context: StepContext) -> Frame:
    """From the rows before a step to the rows after it."""
    match step:
        case s.Window():
            return run_window(step, frame, context)
        case s.Eligible():
            return run_eligible(step, frame, context)
        case s.Derive():
            return run_derive(step, frame, context)
        case s.Pick():
            return run_pick(step, frame, context)
        case s.Group():
            return run_group(step, frame, context)
        case s.Join():
            return run_join(step, frame, context)
        case s.Preceding():
            return run_preceding(step, frame, context)
        case s.Rank():
            return run_rank(step, frame, context)
        case s.Repeat():
            return run_repeat(step, frame, context)
        case s.Solve():
            return run_solve(step, frame, context)
        case s.Trim():
            return run_trim(step, frame, context)
        case s.Replay():
            return run_replay(step, frame, context)
        case _:
            assert_never(step)
