"""The drawn editors in Chromium. What they set must be a recipe of the music that was drawn."""

import json
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

import xencs
from xencs.studio import drawings
from xencs.studio.drawings import drawing

STATIC = Path(drawings.__file__).parent / "static"
PAGE = """<!doctype html><meta charset="utf-8"><style>
body { --bg: #14171c; --panel: #1d2128; --ink: #e4e7ec; --faint: #8b94a3; --line: #343b47;
  --accent: #e8a33d; background: var(--panel); font-family: sans-serif }
</style><link rel="stylesheet" href="editors.css"><div style="width: 900px; height: 320px"></div>
<script type="module">
import { mountEditor } from "./index.js";
window.edits = [];
window.show = (drawing) => mountEditor(document.querySelector("div"), drawing, async (changes) => {
  if (window.refusal) throw new Error(window.refusal);
  edits.push(changes);
});
</script>"""


class Desk:
    """Stands in for the studio's page, with one layer."""

    def __init__(self, page):
        self.page = page

    def open(self, model, **keys):
        self.model, self.keys = model, keys
        return self.recipe()

    def recipe(self):
        for changes in self.page.evaluate("edits.splice(0)"):
            self.keys |= changes
        recipe = self.model(**self.keys, seed=1)
        self.page.evaluate("data => show(JSON.parse(data))", json.dumps(drawing(recipe)))
        return recipe

    def keys_in_turn(self, keys):
        for key in keys.split():
            self.page.keyboard.press(key)
        return self.recipe()

    def drag(self, *points):
        """Through seconds and pitches, found by the labels on a page of 10 s from C3 to C6."""
        boxes = {
            text: self.page.locator(f"svg text:text-is('{text}')").bounding_box()
            for text in ("0 s", "10", "C3", "C6")
        }
        left, right = (boxes[k]["x"] + boxes[k]["width"] / 2 for k in ("0 s", "10"))
        low, high = (boxes[k]["y"] + boxes[k]["height"] / 2 for k in ("C3", "C6"))
        for index, (time, pitch) in enumerate(points):
            x, y = np.interp(time, (0, 10), (left, right)), np.interp(pitch, (48, 84), (low, high))
            self.page.mouse.move(x, y, steps=3)
            if not index:
                self.page.mouse.down()
        self.page.mouse.up()
        return self.recipe()

    def points(self):
        found = "[...document.querySelectorAll('[data-point=true]')].map(e => +e.dataset.n)"
        return self.page.evaluate(found)


@pytest.fixture
def desk(program):
    def serve(route):
        name = route.request.url.removeprefix("http://editors.test/")
        if name != "editors/":
            route.fulfill(path=STATIC / name)
        else:
            route.fulfill(body=PAGE, content_type="text/html")

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=program("chromium")).new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.route("**/*", serve)
        page.goto("http://editors.test/editors/")
        yield Desk(page)
        assert not errors


def test_a_model_with_nothing_to_draw_has_no_editor():
    assert drawing(xencs.Gendy()) is None


def test_arcs_are_drawn_moved_voiced_and_deleted(desk):
    fans = [{"first": [[0, low], [0, low + 5]], "second": [[3, 70], [5, 70]]} for low in (50, 75)]
    desk.open(xencs.Upic, preset="metastaseis", surfaces=fans, duration=10, range="C3:C6")
    drawn = np.array([(6.5, 60), (7.5, 72), (9, 66)])
    heard = desk.drag(*drawn).sheet().arcs[0]
    assert np.allclose(heard["points"], drawn, atol=(0.03, 0.4))
    desk.page.get_by_role("button", name="Select").click()
    moved = desk.drag((7, 66), (7.5, 69)).arcs[0].points
    assert np.allclose(moved, drawn + np.array([0.5, 3]), atol=(0.03, 0.4))
    bent = desk.keys_in_turn("p p ArrowUp ArrowUp").arcs[0].points
    assert np.allclose(np.subtract(bent, moved), [(0, 0), (0, 2), (0, 0)])
    for label, value in (("voice", "<img src=x>"), ("intensity", "0.4")):
        desk.page.get_by_label(label).fill(value)
        arc = desk.keys_in_turn("Enter").arcs[0]
    assert (arc.voice, arc.intensity) == ("<img src=x>", 0.4)
    assert not desk.page.locator("img").count()
    desk.page.focus("svg")
    recipe = desk.keys_in_turn("Escape ] Delete ] Delete ] Delete")
    assert (
        not recipe.arcs and len(recipe.surfaces) == 1 and "needs one" in desk.page.inner_text("p")
    )
    recipe = desk.keys_in_turn("n ] Delete")
    assert not recipe.surfaces and recipe.score().facts["arcs"] == 1


def test_screens_and_matrix(desk):
    desk.open(xencs.Analogique, screens=6)
    desk.page.get_by_role("button", name="B", exact=True).click()
    desk.page.get_by_label("frequency 4, intensity 4:").click()
    desk.recipe()
    table = desk.keys_in_turn("ArrowLeft Delete ArrowDown 7").screen_table
    usual = xencs.Screens.xenakis()
    assert set(table.cells["B"]) ^ set(usual.cells["B"]) == {(4, 4, 4), (3, 4, 5), (3, 3, 7)}
    assert table.cells["A"] == usual.cells["A"]
    for label, percent in (("A to C", "100"), ("C to A", "100"), ("D to D", "37,5")):
        desk.page.get_by_label(label).fill(percent)
        matrix = desk.keys_in_turn("Enter").matrix
    assert np.sum(matrix.rows, axis=0) == pytest.approx(1, abs=1e-9)
    assert (matrix.probability("A", "C"), matrix.probability("D", "D")) == pytest.approx((1, 0.375))
    assert matrix.array[:, 1] == pytest.approx(xencs.Matrix.xenakis().array[:, 1])
    assert list(desk.recipe().score().figure()[0].labels) == list("ACACAC")
    desk.page.get_by_label("A to C").fill("120")
    assert desk.keys_in_turn("Enter").matrix == matrix
    assert desk.page.get_by_label("A to C").input_value() == "100"


def test_the_paper_follows_a_formula_and_clicks_rewrite_it(desk):
    desk.open(xencs.SieveRhythm, formulas=["3@0|4@0", "psappha"])
    formula = desk.page.get_by_label("Formula")
    for text in ("5", "2@0|3@1&-5@2^7@9", "-{3@0|4@1}&2@0", "(5,2)∪(7,1)", "--3@1", "3@0|4@0"):
        formula.fill(text)
        assert desk.points() == xencs.Sieve(text).segment(range(48)).tolist()
    wanted = {0, 3, 4, 6, 8, 9}
    for n in (1, 16, 1, 0, 11, 6, 4):
        desk.page.click(f"[data-n='{n}']")
        wanted ^= {n % 12}
        assert desk.recipe().formulas[0] == xencs.Sieve("|".join(f"12@{k}" for k in wanted))
    assert desk.keys["formulas"][1] == "psappha"
    assert 5 in desk.keys_in_turn("ArrowRight Enter").formulas[0]
    before = desk.points()
    desk.page.evaluate("window.refusal = 'the file has changed'")
    desk.page.click("[data-n='2']")
    assert desk.page.inner_text("p") == "the file has changed" and desk.points() == before


def test_pitches_keep_their_bounds_and_a_rhythm_is_a_sieve(desk):
    desk.open(xencs.SievePitch, formulas="4@0,C4,C5")
    desk.page.click("[data-n='7']")
    assert desk.recipe().pitches()[0].tolist() == [60, 64, 67, 68, 72]
    desk.page.get_by_role("button", name="rhythm").click()
    desk.page.click("[data-n='3']")
    assert desk.recipe().rhythm == xencs.Sieve("-16@3")


def test_a_refused_formula_stays_to_be_mended(desk):
    desk.open(xencs.SieveRhythm, formulas="3@0")
    desk.page.evaluate("window.refusal = 'unfinished'")
    desk.page.get_by_label("Formula").fill("4@1|")
    desk.keys_in_turn("Enter")
    desk.page.evaluate("window.refusal = null")
    assert desk.keys_in_turn("End 5 Enter").formulas == (xencs.Sieve("4@1|5@0"),)
