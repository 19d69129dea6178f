import pytest

import scoopcad


@pytest.mark.slow
@pytest.mark.long
def test_a_weak_part_warns_at_the_users_line_and_its_repr_says_so():
    with pytest.warns(scoopcad.CheckWarning, match="safety factor") as caught:
        weak = scoopcad.build(template="plain", load="900N")
    assert caught[0].filename == __file__
    assert "60 mm ball, 0 claws, plain in petg" in repr(weak)
    assert "fails bowl_safety_factor" in repr(weak)


def test_a_sound_parts_repr(default_build):
    assert repr(default_build).endswith(f"passes every check, in {default_build.folder}>")


def test_a_result_is_saved_later_as_it_would_have_been_at_once(default_build, tmp_path):
    saved = default_build.save(tmp_path / "copy")
    assert (saved.folder, saved.report) == (tmp_path / "copy", default_build.report)
    for original in default_build.folder.iterdir():
        assert (saved.folder / original.name).read_bytes() == original.read_bytes()


def test_saving_replaces_no_strangers_file(default_build, tmp_path):
    (tmp_path / "scoop.stl").write_text("mine")
    with pytest.raises(scoopcad.InputError, match="in the way"):
        default_build.save(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_sweep_takes_lists_ranges_and_text_and_keeps_the_designs_that_fail(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    search = {"particles": 4, "steps": 1, "grid": 64, "metaballs": "12"}
    with pytest.warns(scoopcad.CheckWarning, match="2 of 4 designs failed") as caught:
        swept = scoopcad.sweep(
            claws=range(2, 4), bowl={"wall": ["2,5 mm", 30]}, cad=False, jobs=1, **search
        )
    rows = [(row["claws"], row["bowl.wall_mm"], row["status"]) for row in swept["designs"]]
    assert rows == [(2, 2.5, "ok"), (2, 30, "failed"), (3, 2.5, "ok"), (3, 30, "failed")]
    assert caught[0].filename == __file__
    assert not any(tmp_path.iterdir())
