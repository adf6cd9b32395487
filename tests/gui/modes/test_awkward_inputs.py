"""Every method gives a plan or a reason, and the plan can be shown, played, exported and saved.

pytest-qt fails the test if anything else is raised. `ROUTESCOPE_AWKWARD_CASES` tries more inputs.
"""

import os
import random

import pytest

from routescope import InputError
from routescope.core.monitor import Monitor
from support.awkward_inputs import MAKERS

CASES = int(os.environ.get("ROUTESCOPE_AWKWARD_CASES", 10))


def use_the_plan(user, folder):
    for share in (0.0, 0.5, 1.0):
        user.player.seek(share)
    for export in user.mode.exports():
        for suffix in export.suffixes:
            try:
                export.write(path := folder / f"plan{suffix}", Monitor())
            except InputError as error:
                assert "no route or place" in str(error)
            else:
                assert path.stat().st_size
                path.unlink()
    state = user.mode.state
    user.save_and_reopen(folder / "plan.routescope")
    assert user.mode.state == state


@pytest.mark.parametrize("key", MAKERS)
def test_a_plan_or_a_reason(new_user, tmp_path, key):
    user = new_user("helsinki" if key in ("errands", "delivery", "tours") else "us-airports")
    mode, planned = user.switch_to(key), 0
    mode.comparison_limit_s = 0.1
    for seed in range(CASES):
        print("seed", seed, inputs := MAKERS[key](random.Random(seed)))
        mode.edit(inputs, "Enter the inputs")
        user.settle()
        if not mode.solve_button.isEnabled():
            continue
        rivals = user.tab("Compare methods")
        user.press("Run every method")
        assert all(each.plan is not None or each.error for each in rivals.outcomes)
        rows = [row for row, each in enumerate(rivals.outcomes) if each.plan is not None]
        if rows:
            user.click_row(rivals.table, rows[seed % len(rows)])
            assert mode.card.figures
            use_the_plan(user, tmp_path)
            planned += 1
        else:
            user.press(mode.solve_button)
            assert mode.notice.text and not mode.card.figures
    assert planned
