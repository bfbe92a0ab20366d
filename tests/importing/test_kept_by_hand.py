"""Tables as people keep them, with more in them than times."""

import pytest

ONE = "A 08:00, B 08:10-08:12, C 08:30"
TWO = {"1": "A 08:00, B 08:10, C 08:30", "3": "A 09:00, B 09:10, C 09:30"}


@pytest.mark.parametrize(
    "text",
    [
        "Trip,A,B,C\n1,8:00,8:10,8:30\n3,9:00,9:10,9:30",
        ",A,B,C\n1,8:00,8:10,8:30\n3,9:00,9:10,9:30",
        "序号,车次,A,B,C\n1,1,8:00,8:10,8:30\n2,3,9:00,9:10,9:30",
        "Direction,Train No,A,B,C\nDown,1,8:00,8:10,8:30\nDown,3,9:00,9:10,9:30",
    ],
)
def test_trains_down_the_sheet_wherever_their_numbers_stand(load, runs, text):
    assert runs(load(text)) == TWO


def test_trains_down_the_sheet_need_numbers(refusal):
    assert "add a column headed train" in refusal("Avon,Brook,Castle\n8:00,8:10,8:30\n9:00,9:10,9:30")
