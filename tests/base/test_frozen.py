from dataclasses import FrozenInstanceError, dataclass, field, replace

import pytest

from xencs.base.frozen import frozen


@pytest.mark.parametrize("decorate", [frozen, dataclass(frozen=True)], ids=["ours", "python's"])
def test_it_behaves_as_pythons_frozen_data_class(decorate):
    @decorate
    class Note:
        pitch: int
        marks: tuple = field(default_factory=tuple, repr=False)
        label: str = field(default="", compare=False)

    note = Note(60, label="C")
    assert (note.pitch, note.marks, note.label) == (60, (), "C")
    assert note == Note(pitch=60) and hash(note) == hash(Note(60, (), "B#")) != hash(Note(61))
    assert note != replace(note, marks=("p",)) and note != (60, ())
    assert repr(note).endswith("Note(pitch=60, label='C')")
    for wrong in ({}, {"pitch": 1, "pich": 1}):
        with pytest.raises(TypeError):
            Note(**wrong)
    for wrong in (lambda: Note(1, (), "", 4), lambda: Note(1, pitch=2)):
        with pytest.raises(TypeError):
            wrong()
    for change in (lambda: setattr(note, "pitch", 1), lambda: delattr(note, "pitch")):
        with pytest.raises(FrozenInstanceError):
            change()
