import pytest

from schemas.core.pointers import merge_patch, to_path, to_pointer, value_at, with_value


def test_objects_merge_lists_are_replaced_and_null_removes():
    target = {"b": {"x": 1, "y": 2}, "a": [1, 2], "c": 3}
    merged = merge_patch(target, {"b": {"y": None, "z": {"n": None}}, "a": [3], "c": None})
    assert list(merged.items()) == [("b", {"x": 1, "z": {}}), ("a", [3])]
    assert target == {"b": {"x": 1, "y": 2}, "a": [1, 2], "c": 3}


def test_a_nested_patch_keeps_its_nulls_and_can_itself_be_removed():
    merged = merge_patch({"s": {"old": {}}}, {"s": {"old": None, "new": {"g": {"crab": None}}}}, [("s", "*")])
    assert merged == {"s": {"new": {"g": {"crab": None}}}}


def test_pointers_escape_and_index():
    assert to_path(to_pointer(["a/b", "~1", 0])) == ("a/b", "~1", "0")
    document = {"a": [{"b": 1}]}
    assert value_at(with_value(document, to_path("/a/0/b"), 2), ("a", 0, "b")) == 2
    assert document == {"a": [{"b": 1}]}
    with pytest.raises(LookupError):
        value_at(document, ("a", "-1"))
