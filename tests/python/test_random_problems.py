"""A few of the problems that `.ci/slow random` draws by the thousand."""

from random_problems import judge


def test_random_problems_are_solved_within_their_stated_errors():
    verdicts = [judge(seed) for seed in range(120)]
    assert [each for each in verdicts if each.wrong or each.refusal] == []
    assert sum(each.is_loose for each in verdicts) <= len(verdicts) / 10
