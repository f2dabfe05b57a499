import json

from phaseproof.budget import limited, spend
from phaseproof.recall import recalled, recalling


def test_a_recalled_result_costs_the_work_that_it_did_at_first():
    def dear():
        calls.append(spend(30))
        return "proved"

    calls, entries = [], {}
    for _ in range(2):
        with recalling(entries) as kept, limited(100) as budget:
            assert recalled(("claim", 1), dear) == "proved" and budget.left == 70
        entries = json.loads(json.dumps(kept))
    with recalling(entries) as kept:
        recalled(("claim", 2), dear)
    assert len(calls) == 2 and not kept.keys() & entries.keys()
