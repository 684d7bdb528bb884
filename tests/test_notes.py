"""Notes and provisos go through Python's operators, lists and pickles."""

import pickle

import branchwise as bw

FACTOR = "This leaves out the factor exp(1/x) of the series."


def test_a_note_goes_through_operators_and_statements() -> None:
    one = bw.coefficient("exp(1/x)", 0)
    assert one.notes == [FACTOR]
    for result in (2 * one, one + one, -one, 2**one, bw.N(one / 3), bw.series("exp(t)", "t", 0, 3) * one):
        assert result.notes == [FACTOR]
        assert str(result).count(FACTOR) == 1
        assert result.to_dict()["notes"] == [FACTOR]
        assert FACTOR in result.render("maxima")
    assert bw.N([one, 2])[1].notes == [FACTOR]
    assert not one - 1
    assert complex(one + 1) == 2


def test_a_proviso_goes_through_operators() -> None:
    doubled = 2 * bw.coefficient(bw.series("tan(z)", "z", "a", 2), 0)
    for result in (doubled, doubled + 1):
        assert result.notes == ["this uses a value that holds only if cos(a) != 0"]
        assert str(result).count("cos(a) != 0") == 1


def test_a_pickle_keeps_its_notes() -> None:
    restored = pickle.loads(pickle.dumps(2 * bw.coefficient("exp(1/x)", 0)))
    assert restored.notes == (restored + 1).notes == [FACTOR]


def test_a_point_outside_the_directions_has_a_note() -> None:
    series = bw.series("abs(x)", "x", 0, 2, over="right")
    assert series(1).notes == []
    assert "outside" in series(-1).notes[0]


def test_only_a_right_verification_is_true() -> None:
    assert bw.verify("sin(x)", "x", "x", 0, 3)
    assert not bw.verify("sin(x)", "x", "x", 0, 4)
