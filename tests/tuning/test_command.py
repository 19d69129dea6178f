"""`scoopcad tune` and `scoopcad.tune`, with a formula in place of the workers."""

import json
from dataclasses import replace

import filelock
import pytest
from typer.testing import CliRunner

import scoopcad
from scoopcad.cli.commands import app
from scoopcad.request.resolve import resolve
from scoopcad.sweeps.tasks import SweepTask
from scoopcad.tuning import run
from scoopcad.tuning.page import history_picture
from scoopcad.tuning.problem import pose_problem
from tests.tuning.analytic import true_kpa


def tune(*arguments):
    return CliRunner().invoke(app, ["tune", *map(str, arguments)], catch_exceptions=False)


def test_the_figure_is_the_confirmed_one_of_the_design_that_is_written(runner, tmp_path):
    result = tune("--evaluations", 40, "--out", tmp_path)
    report = json.loads((tmp_path / "report.json").read_text())
    design = resolve({}, tmp_path).design
    winner, kpa = report["winner"], 0.9 * true_kpa(runner.problem, design)
    assert winner["hardest_kpa"] == pytest.approx(kpa)
    assert winner["hardest_kpa"] == max(one["hardest_kpa"] for one in report["finalists"])
    assert f"up to {kpa:.3g} kPa" in " ".join(result.stdout.split())
    confirmed = [task.request.design for task in runner.tasks if isinstance(task, SweepTask)]
    assert len(confirmed) == 12
    assert replace(design, cell=1.67, ice_cream="soft") in confirmed


def test_ctrl_c_loses_nothing_and_a_finished_search_does_no_more(runner, tmp_path):
    whole, usual = scoopcad.tune(evaluations=30), runner.evaluate
    runner.tasks.clear()

    def interrupted(task):
        if len(runner.tasks) == 14:
            raise KeyboardInterrupt
        return usual(task)

    runner.evaluate = interrupted
    result = tune("--evaluations", 30, "--out", tmp_path)
    assert (result.exit_code, "Run the same command to resume" in result.stderr) == (130, True)
    runner.evaluate = usual
    for _ in range(2):
        resumed = scoopcad.tune(evaluations=30, out=tmp_path)
        assert len(runner.tasks) == 30 + 12
        assert resumed["winner"] == whole["winner"]
        assert resumed["evaluations"] == whole["evaluations"]


def test_a_resumed_search_of_teeth_writes_the_same_design(runner, tmp_path):
    files = []
    for _ in range(2):
        scoopcad.tune(evaluations=10, out=tmp_path, edge={"outline": "toothed"})
        files.append((tmp_path / "design.toml").read_bytes())
    assert (files[0], len(runner.tasks)) == (files[1], 10 + 12)
    assert resolve({}, tmp_path).design.edge.outline == "toothed"


def test_another_problem_in_the_folder_starts_anew_and_keeps_the_first(runner, tmp_path):
    scoopcad.tune(evaluations=10, out=tmp_path)
    first = (tmp_path / "design.toml").read_bytes()
    runner.tasks.clear()
    scoopcad.tune(evaluations=10, out=tmp_path, hand={"force": "80 N"})
    assert len(runner.tasks) == 10 + 12
    assert (tmp_path / "design.replaced.toml").read_bytes() == first
    assert len(list(tmp_path.glob("searches/*.json"))) == 2


@pytest.mark.parametrize(
    ("fault", "words"), [({"portion_ml": 40.0}, "portion in soft"), ({"part_kpa": 5.0}, "the part")]
)
def test_a_design_that_fails_on_finer_cells_never_wins(runner, tmp_path, fault, words):
    usual = runner.confirm
    runner.confirm = lambda task: usual(task, **fault if task.request.design.cut_depth else {})
    report = scoopcad.tune(evaluations=20)
    assert report["winner"] == report["start"]
    assert report["verdict"].startswith("Nothing better than the starting design")

    runner.confirm = lambda task: usual(task, **fault)
    result = tune("--evaluations", 20, "--out", tmp_path)
    assert (result.exit_code, words in result.stderr) == (1, True)
    assert [(tmp_path / name).exists() for name in ("design.toml", "tune.html")] == [False, True]
    with pytest.warns(scoopcad.CheckWarning, match="No design met every requirement"):
        assert scoopcad.tune(evaluations=20, out=tmp_path)["winner"] is None


def test_the_verdict_says_if_the_winner_does_worse_in_the_half_empty_tub(runner, tmp_path):
    usual = runner.confirm
    assert "half-empty" not in scoopcad.tune(evaluations=20)["verdict"]

    def rubs_unless_it_is_the_start(task):
        design = task.request.design
        rubs = design.tub_fill == 50 and design.handle != runner.problem.start.design.handle
        return usual(task, part_kpa=7.0) if rubs else usual(task)

    runner.confirm = rubs_unless_it_is_the_start
    printed = " ".join(tune("--evaluations", 20, "--out", tmp_path).stdout.split())
    report = json.loads((tmp_path / "report.json").read_text())
    start = report["start"]["half_empty_kpa"]
    assert report["winner"]["half_empty_kpa"] == 7 < report["winner"]["hardest_kpa"]
    assert f"half-empty tub it reaches only 7 kPa, against the start's {start:.3g}." in printed
    assert scoopcad.tune(evaluations=20, tub_fill=80)["winner"]["half_empty_kpa"] is None


def test_a_flag_holds_a_size_and_a_design_file_only_starts_it(tmp_path):
    def keys(flags, file=None):
        return {one.key for one in pose_problem(flags, file).variables}

    (file := tmp_path / "start.toml").write_text('format = 2\ntemplate = "curl"\nhandle.angle = 5')
    assert keys({}) - keys({"handle.angle": 5, "cut_depth": 12}) == {"handle.angle", "cut_depth"}
    assert keys({}, file) == keys({})
    assert "edge.teeth" in keys({"edge.outline": "toothed"}) - keys({})
    assert pose_problem({"ice_cream": "hard"}, None).ice_creams == ("hard",)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--template blades", "has no shape to tune"),
        ("--set stroke=pry", "only a drag"),
        ("--set fit=true", "leave out fit"),
        ("--evaluations 0", "1 or more"),
        ("--minutes nan", "above 0"),
        ("--cut-depth 5", "too coarse for a cut that is 5 mm deep"),
        ("--cell 0.1", "points"),
        ("--tub 60x100", "too small for the head"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(runner, tmp_path, arguments, words):
    result = tune(*arguments.split(), "--out", tmp_path / "tune")
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr
    assert not any(tmp_path.iterdir())


def test_a_busy_folder_and_an_unreadable_history_are_refused(runner, tmp_path):
    scoopcad.tune(evaluations=2, out=tmp_path)
    with filelock.FileLock(tmp_path / ".search.lock"):
        assert "another search is writing" in tune("--out", tmp_path).stderr
    (file,) = tmp_path.glob("searches/*.json")
    for content, words in (('{"format": 2}', "upgrade scoopcad"), ('{"form', "is damaged")):
        file.write_text(content)
        result = tune("--out", tmp_path)
        assert (result.exit_code, words in result.stderr, file.read_text()) == (2, True, content)


@pytest.mark.slow
def test_the_page_lists_every_evaluation_and_its_links_lead_somewhere(
    runner, browser, tmp_path, monkeypatch
):
    monkeypatch.setattr(run, "history_picture", history_picture)
    report = scoopcad.tune(evaluations=25, out=tmp_path)
    page = browser.new_page(viewport={"width": 400, "height": 800})
    page.goto((tmp_path / "tune.html").as_uri())
    assert page.inner_text(".verdict") == report["verdict"]
    assert page.locator("#evaluations tr").count() == 1 + 25
    assert page.evaluate("document.documentElement.scrollWidth") <= 400
    assert page.evaluate("[...document.images].at(-1).naturalWidth") > 1000
    links = [link.get_attribute("href") for link in page.locator("a").all()]
    assert [(tmp_path / link).is_file() for link in links] == [True] * 10
