from rulesdsl.compiler.pipelines import STEP_COMPILERS
from rulesdsl.syntax.steps_schema import STEPS


def test_every_step_in_the_schema_has_a_compiler():
    assert STEP_COMPILERS.keys() == STEPS.keys()
    assert all(hasattr(compiler, keyword) for keyword, compiler in STEP_COMPILERS.items())
