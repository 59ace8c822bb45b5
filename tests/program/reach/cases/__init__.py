"""For each framework's row, synthetic programs whose answers rest on it."""

from tests.program.reach.cases import containers, data, others, spring, spring_web, testing

CASES = {
    **spring.CASES,
    **spring_web.CASES,
    **containers.CASES,
    **data.CASES,
    **testing.CASES,
    **others.CASES,
}
