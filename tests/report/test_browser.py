"""The page in headless Chromium, and the LaTeX file in pdfLaTeX."""

import io
import os
import re
import shutil
from base64 import b64decode
from contextlib import contextmanager
from xml.etree import ElementTree

import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect, sync_playwright

from phaseproof import from_dict
from runs import command, run_steps

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

STUDY = r"""
title: '<img src=x onerror="document.title=1"> \input{secret} 100% & $x_1$ 捕食'
model:
  equations: {x: r*x*(1 - x/K) - a*x*y/(1 + x), y: a*x*y/(1 + x) - μ_max*y}
  parameters: {r: 1, K: 2, a: 2, μ_max: 1}
  labels: {x: '</script><script>document.title=1</script>'}
scenarios: {my_case (1): {grid: 20, duration: 30}}
sweeps: {K: {over: {K: [0.5, 2.5]}}}
claims:
  '=HYPERLINK("x")': {equilibrium: [1, 0.5], eigenvalues: -0.125±0.484i, where: '@SUM(1)'}
  wrong: {equilibrium: [2, 0], stability: stable}
  entry: {jacobian: [x, x], formula: r - 2*r*x/K - a*y/(1 + x) + a*x*y/(1 + x)^2 + a*x*y/(1 + x)^3 + a*x*y/(1 + x)^4}
"""


def tool(name):
    """CI must have it. Elsewhere the test is skipped."""
    path = shutil.which(name)
    if not path and not os.environ.get("PHASEPROOF_ALL_TESTS"):
        pytest.skip(f"{name} is not installed")
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    run_steps(folder := tmp_path_factory.mktemp("page"), STUDY)
    return folder / "results" / "study"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=tool("chromium"), args=["--no-sandbox"])


@contextmanager
def opened(browser, path, **options):
    with browser.new_context(offline=True, viewport={"width": 1280, "height": 720}, **options) as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(path.as_uri())
        yield page
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()] and not errors


@pytest.fixture
def page(folder, browser):
    with opened(browser, folder / "report.html") as page:
        yield page


def test_the_first_screen_answers_and_its_text_stays_text(page):
    assert page.locator("h1").inner_text().startswith("<img src=x") and page.title() != "1"
    assert page.locator(".answer").inner_text() == "1 conclusion does not hold as stated."
    for part in (".tally", ".findings .grave", ".opening img", "nav"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.locator("figure figcaption").count() == page.locator("img").count() == 5


def test_a_contradiction_stands_beside_its_figure_with_its_point_ringed(page):
    group = page.locator(".beside")
    verdict, figure = group.locator("#verdict-1").bounding_box(), group.locator("img").bounding_box()
    assert verdict["x"] + verdict["width"] <= figure["x"] and abs(verdict["y"] - figure["y"]) < 50
    drawing = ElementTree.fromstring(b64decode(group.locator("img").get_attribute("src").split(",")[1]))
    (ring,), marks = drawing.findall("{*}circle"), drawing.iterfind(".//{*}g[@id='published-1-0']//{*}use")
    assert [(float(each.get("x")), float(each.get("y"))) for each in marks] == [
        (float(ring.get("cx")), float(ring.get("cy")))
    ]


def test_the_entry_page_has_a_card_with_a_picture(folder, browser):
    with opened(browser, folder.parent / "report.html") as page:
        assert page.locator(".card img").evaluate("image => image.naturalWidth") > 0
        assert page.locator(".card h2 a").get_attribute("href") == "study/report.html"


def shown_solution(page):
    """Return the start, the last time and the end that the live phase plane reports."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    start, time, end = re.match(
        r"From \((.*)\), at t = (\S+) .* at \((.*?)\)", page.inner_text("#plane-status")
    ).groups()
    return [float(x) for x in start.split(",")], float(time), [float(x) for x in end.split(",")]


def end_in_trajectories(text, start, duration, **values):
    content = {"model": yaml.safe_load(text)["model"], "scenarios": {"s": {"starts": [start], "duration": duration}}}
    study = from_dict(content).with_parameters(values)
    return study.table("trajectories").iloc[-1][list(study.variables)].tolist()


def test_a_clicks_solution_agrees_with_the_trajectories(page):
    before = shown_solution(page)[0]
    page.locator("#plane").click(position={"x": 300, "y": 150})
    start, time, end = shown_solution(page)
    assert start != before and time == 30
    assert end == pytest.approx(end_in_trajectories(STUDY, start, 30), rel=1e-5)


def test_the_keyboard_starts_a_solution_and_moves_a_slider(page):
    page.locator("#plane").focus()
    page.keyboard.press("Enter")
    middle = shown_solution(page)[0]
    for key in ("Shift+ArrowRight", "Enter"):
        page.keyboard.press(key)
    start = shown_solution(page)[0]
    assert start[0] > middle[0] and start[1] == middle[1]
    page.locator("#plane-slider-1").press("End")  # the end of K's sweep
    assert shown_solution(page)[2] == pytest.approx(end_in_trajectories(STUDY, start, 30, K=2.5), rel=1e-5)


def test_the_field_and_the_nullclines_follow_a_slider(page):
    def picture():
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return page.locator("#plane").evaluate("canvas => canvas.toDataURL()")

    page.click("#plane-clear")
    page.fill("#plane-value-1", "1.5")
    before = picture()
    page.locator("#plane-slider-1").press("End")
    assert picture() != before


@pytest.mark.parametrize(
    ("model", "start", "duration", "tolerance"),
    [
        # Ivlev's response, with the prey far below a double's rounding; then stiff, sliding, and three variables.
        ("{x: x*(1 - x) - 9*y*(1 - exp(-x)), y: -y/10}, parameters: {}", [1, 5], 20, 1e-5),
        ("{x: x*(1 - x), y: 1e7*(x - y)}, parameters: {}", [0.1, 2], 3, 1e-3),
        ("{x: 1 - x - (2 if x > y else 0), y: 0.5 - y}, parameters: {}", [0.1, 0.2], 2, 1e-3),
        ("{x: x*(1 - x - y), y: y*(2*x - 1 - z), z: y - z}, parameters: {}", [1, 1, 0], 9, 1e-5),
    ],
)
def test_the_live_integrator_on_harder_models(tmp_path, browser, model, start, duration, tolerance):
    text = f"model: {{equations: {model}}}\nscenarios: {{s: {{starts: [{start}], duration: {duration}, grid: 2}}}}"
    run_steps(tmp_path, text)
    with opened(browser, tmp_path / "results/study/report.html") as page:
        wanted = pytest.approx(end_in_trajectories(text, start, duration), rel=tolerance, abs=0)
        assert shown_solution(page) == (start, duration, wanted)
        assert page.locator("[id^=plane-axis]").count() == 2 * (len(start) > 2)


def test_it_reads_without_script(folder, browser):
    with opened(browser, folder / "report.html", java_script_enabled=False) as page:
        assert not page.locator("#explorer").is_visible() and page.locator("#verdict-1").is_visible()
        page.click("#reproduced summary")
        page.locator("#show-contradicted").uncheck()
        assert page.locator("[data-verdict]:visible").count() == 3


def test_mathematics_is_typeset(page):
    above, below = (part.bounding_box() for part in page.locator("#analysis mfrac").first.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]


def test_verdicts_fold_away_and_can_be_filtered(page):
    def visible(attribute):
        return [row.get_attribute(attribute) for row in page.locator("[data-verdict]:visible").all()]

    assert visible("data-verdict") == ["contradicted"] * 2
    page.locator("#reproduced summary").press("Enter")
    assert len(visible("data-verdict")) == 5
    page.locator("#show-proof").uncheck()
    assert visible("data-grounds") == ["counterexample"]


def test_a_table_downloads_as_csv_that_runs_nothing(page):
    with page.expect_download() as download:
        page.locator("a[download='study-claims.csv']").click()
    table = pd.read_csv(io.BytesIO(download.value.path().read_bytes()), encoding="utf-8-sig")
    assert (table.claim[0], table["where"][0], len(table)) == ('\'=HYPERLINK("x")', "'@SUM(1)", 5)
    assert table.computed[1] == "'-0.125 ± 0.48412292i"


def test_it_fits_a_phone_and_prints(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.set_viewport_size({"width": 720, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 720
    assert page.locator("#reproduced .verdict").first.evaluate("each => each.checkVisibility()")
    assert not page.locator("nav").is_visible() and page.pdf().startswith(b"%PDF")


def test_the_latex_compiles_and_runs_no_text(folder, tmp_path):
    text = (folder / "analysis.tex").read_text(encoding="utf-8")
    assert r"\input" not in text and r"\mu_{" in text
    process = command(
        tool("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", folder / "analysis.tex", cwd=tmp_path
    )
    assert process.returncode == 0, process.stdout[-2000:]
