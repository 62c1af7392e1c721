"""The `eligible` step."""

from rulesdsl.engine.rows.column_evaluator import all_true
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import failing_rows
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.graph.sets import Eligible


def run_eligible(step: Eligible, frame: Frame, context: StepContext) -> Frame:
    rows = context.entering(step, frame)
    after = rows.frame.filter(all_true(rows.verdicts(step.tests), rows.frame.height))
    if witness := context.witness:
        witness.lost(rows.frame, failing_rows(step.tests, rows, witness.reasons))
    return after
