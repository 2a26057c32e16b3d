"""Edits of the piece file, with no browser."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xencs import InputError
from xencs.models import MODELS
from xencs.studio.document import Conflict
from xencs.studio.edits import Draft
from xencs.studio.session import EMPTY, GALLERY, Session

PIECE = """\
# A study.
seed = 3  # lucky

# The high one.
[layers.a]
model = "walk"
duration = 2  # short

# The low one.
[layers.b]
model = "gendy"
Fade-In = 1
duration = 2
"""
WORDS = st.text("a1 .#\"'\\\n[=é", max_size=6)
VALUES = st.recursive(
    st.integers(-99, 99) | st.floats(-9, 9) | st.booleans() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner),
    max_leaves=6,
)


def opened(text=PIECE):
    Path("piece.toml").write_text(text)
    return Session(Path("piece.toml"))


def written():
    return Path("piece.toml").read_text()


def test_an_edit_changes_its_own_line_only():
    session = opened()
    session.enter("a", "duration", "3", "2")
    session.enter("a", "pan", "line(0, 1)", "")
    session.enter("b", "fade_in", "0.5", "1")
    session.enter(None, "title", "1984", "")
    assert written() == (
        PIECE.replace("2  # short\n", '3  # short\npan = "line(0, 1)"\n')
        .replace("In = 1", "In = 0.5")
        .replace("lucky\n", 'lucky\ntitle = "1984"\n')
    )


def test_a_new_edit_leaves_nothing_to_redo():
    session = opened()
    session.set("a", {"duration": 3}, {})
    session.document.undo()
    assert session.state()["redo"]
    session.set("b", {"duration": 4}, {})
    edited = written()
    session.document.redo()
    assert written() == edited and not session.state()["redo"]


@given(st.sampled_from([None, "a", "b"]), st.sampled_from(["duration", "new"]), VALUES)
def test_any_value_reads_back_and_no_comment_is_lost(layer, key, value):
    draft, expected = Draft(PIECE), tomllib.loads(PIECE)
    draft.set(layer, key, value)
    (expected["layers"][layer] if layer else expected)[key] = value
    assert tomllib.loads(draft.text()) == expected
    assert "# The low one.\n[layers.b]" in draft.text() and "# short" in draft.text()
    assert "# The high one.\n[layers.a]" in draft.text()


def test_removing_a_layer_keeps_the_next_one_s_comment_and_mends_solo():
    session = opened('solo = ["a"]\n' + PIECE)
    session.remove("a")
    assert "# The low one.\n[layers.b]" in written()
    assert session.state()["error"] is None and "solo" not in written()


@pytest.mark.parametrize(
    "text",
    [
        '[[layers]]\nname = "main"\nmodel = "walk" # kept\n',
        'layers = {main = {model = "walk"}} # kept\n',
        '[layers]\nmain.model = "walk" # kept\n',
        'sr = 22050\nmodel = "walk" # kept\n',
        '[Layers.main]\nmodel = "walk" # kept',
    ],
)
def test_every_way_of_writing_layers_can_be_edited(text):
    session = opened(text)
    session.set("main", {"duration": 1, "at": 2}, {})
    session.add("a b", "gendy", 0)
    state = session.state()
    assert [(x["name"], x["at"]) for x in state["layers"]] == [("main", 2), ("a b", 0)]
    assert "# kept" in written()
    session.remove("a b")
    assert [layer["name"] for layer in session.state()["layers"]] == ["main"]


def test_a_change_made_elsewhere_is_neither_overwritten_nor_undone():
    session = opened()
    session.enter("b", "fade_in", "0.5", "1")
    Path("piece.toml").write_text(written().replace("2  # short", "5  # long"))
    with pytest.raises(Conflict):
        session.enter("a", "duration", "3", "2")
    session.document.undo()
    assert written() == PIECE.replace("2  # short", "5  # long")
    session.document.redo()
    Path("piece.toml").write_text(theirs := written().replace("0.5", "0.25"))
    with pytest.raises(Conflict):
        session.document.undo()
    assert written() == theirs


def test_windows_line_ends_stay():
    session = opened()
    Path("piece.toml").write_bytes(data := PIECE.replace("\n", "\r\n").encode())
    session.set(None, {"seed": 4}, {})
    assert Path("piece.toml").read_bytes() == data.replace(b"= 3", b"= 4")


def test_a_re_roll_keeps_the_other_layers():
    session = opened(PIECE.replace("gendy", "walk"))
    before = [layer["clips"] for layer in session.state()["layers"]]
    session.reroll("a")
    after = [layer["clips"] for layer in session.state()["layers"]]
    assert after[0] != before[0] and after[1] == before[1]


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_a_form_and_plays_or_asks_for_its_file(model):
    session = opened(EMPTY)
    session.add("x", model, 0)
    state = session.state()
    keys = [field["key"] for group in state["layers"][0]["form"] for field in group["fields"]]
    assert {"at", "gain", "seed"} < set(keys) and len(keys) == len(set(keys))
    if model in ("notes", "audio", "instrument"):
        assert state["error"]["layer"] == "x" and state["error"]["key"] in keys
    else:
        assert state["error"] is None and state["layers"][0]["clips"]


@pytest.mark.parametrize("name", GALLERY)
def test_gallery_pieces_open_alone_and_are_in_the_wheel(name):
    session = opened(EMPTY)
    session.borrow(name)
    assert session.state()["error"] is None and session.state()["duration"] > 5
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
    included = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert f"renders/{name}.toml" in included


def test_a_file_that_is_not_toml_is_left_alone():
    session = opened()
    session.state()
    Path("piece.toml").write_text(broken := PIECE + "oops = [\n")
    state = session.state()
    assert "not valid TOML" in state["error"]["text"] and len(state["layers"]) == 2
    with pytest.raises(InputError):
        session.reroll("a")
    assert written() == broken


@pytest.mark.parametrize("value", [None, "other"])
def test_a_dotted_key_goes_whole(value):
    draft = Draft('layers.a.model = "instrument"\nlayers.a.fields.x = 1\nlayers.a.fields.y = 2\n')
    draft.set("a", "fields", value)
    assert tomllib.loads(draft.text())["layers"]["a"].get("fields") == value
