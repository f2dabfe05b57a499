// The live phase plane's controls. A study's names arrive as data, and are only ever shown as text.
const byId = (id) => document.getElementById(id), STUDY = JSON.parse(byId("explorer-data").textContent);
const SIZE = STUDY.variables.length, MOST_KEPT = 12, SLIDER_STEPS = 1000;
const plane = byId("plane"), series = byId("series");
let scenario, values, starts, solutions, panel, cursor = [0.5, 0.5], pending = false;

function control(parent, label, tag, properties) {
  const element = Object.assign(document.createElement(tag), properties), wrapper = document.createElement("label");
  wrapper.append(label + " ", element);
  parent.append(wrapper, " ");
  return element;
}

function menu(label, id, options, chosen) {
  const element = control(byId("plane-choices"), label, "select", {id});
  options.forEach((option) => element.add(new Option(option)));
  element.selectedIndex = chosen;
  return element;
}

const numeric = (parent, label, id) => control(parent, label, "input", {id, type: "number", step: "any"});
const scenarioMenu = menu("Scenario", "plane-scenario", STUDY.scenarios.map((each) => each.name), STUDY.opening);
const axisMenus = SIZE > 2 ? ["Across", "Up"].map((label, i) => menu(label, "plane-axis-" + i, STUDY.variables, i)) : [];
const durationInput = numeric(byId("plane-choices"), "Duration", "plane-duration");
const startInputs = STUDY.variables.map((name, i) => numeric(byId("plane-start"), name, "plane-start-" + i));
// With one variable the horizontal axis is time, which has the index -1.
const axes = () => (SIZE > 2 ? axisMenus.map((each) => each.selectedIndex) : [SIZE - 2, SIZE - 1]);
const duration = () => (durationInput.valueAsNumber > 0 ? durationInput.valueAsNumber : scenario.duration);

const sliders = STUDY.parameters.map((name, i) => {
  const row = byId("plane-sliders").appendChild(document.createElement("div"));
  const range = control(row, name, "input", {id: "plane-slider-" + i, type: "range", min: 0, max: SLIDER_STEPS});
  const typed = row.appendChild(Object.assign(document.createElement("input"), {id: "plane-value-" + i, type: "number", step: "any"}));
  typed.setAttribute("aria-label", "Value of " + name);
  // A range that spans decades is divided in equal ratios.
  const inRatios = () => scenario.sliders[i][0] > 0 && scenario.sliders[i][1] > 40 * scenario.sliders[i][0];
  const scaled = (value) => (inRatios() ? Math.log(value) : value), ends = () => scenario.sliders[i].map(scaled);
  const set = (value, source) => {
    const [low, high] = ends();
    values[i] = value;
    if (source !== typed) typed.value = value;
    if (source !== range) range.value = (SLIDER_STEPS * (scaled(value) - low)) / (high - low);
    range.setAttribute("aria-valuetext", value);
    changed();
  };
  range.oninput = () => {
    const [low, high] = ends(), place = low + (range.value / SLIDER_STEPS) * (high - low);
    set(Number((inRatios() ? Math.exp(place) : place).toPrecision(4)), range);
  };
  typed.oninput = () => Number.isFinite(typed.valueAsNumber) && set(typed.valueAsNumber, typed);
  return set;
});

function chooseScenario() {
  scenario = STUDY.scenarios[scenarioMenu.selectedIndex];
  [values, starts, durationInput.value] = [[], [], scenario.duration];
  scenario.values.forEach((value, i) => sliders[i](value));
  begin(scenario.start);
}

function begin(start) {
  start.forEach((value, i) => (startInputs[i].value = value));
  if (!start.every((x, i) => x >= (STUDY.domain[i][0] ?? -Infinity) && x <= (STUDY.domain[i][1] ?? Infinity))) {
    byId("plane-status").textContent = "A start needs a number for each variable, within the domain.";
    return;
  }
  starts = [...starts, start].slice(-MOST_KEPT);
  changed();
}

// The variables that are not on an axis keep the values in their boxes.
function beginAt(shares) {
  const start = startInputs.map((input) => input.valueAsNumber);
  panel.at(shares).forEach((value, i) => {
    const unit = 10 ** Math.floor(Math.log10((panel.ranges[i][1] - panel.ranges[i][0]) / 200));
    if (axes()[i] >= 0) start[axes()[i]] = Number((Math.round(value / unit) * unit).toPrecision(12));
  });
  begin(start);
}

function changed(solve = true) {
  if (solve) solutions = null;
  if (!pending) requestAnimationFrame(draw);
  pending = true;
}

function draw() {
  pending = false;
  if (!solutions) {
    solutions = starts.map((start) => integrate(FIELDS[scenario.field], values, start, duration(), STUDY.domain, scenario.window));
    const last = solutions.at(-1), written = (state) => "(" + state.map((x) => brief(x, 7)).join(", ") + ")";
    byId("plane-status").textContent = !last ? "" : "From " + written(last.states[0]) + ", at t = " + brief(last.times.at(-1), 7)
      + " the solution is at " + written(last.states.at(-1)) + "." + (last.stopped && " It stops there, as " + last.stopped + ".");
  }
  drawPlane();
  drawSeries(solutions.at(-1));
}

function drawPlane() {
  const shown = axes(), field = FIELDS[scenario.field];
  const ranges = shown.map((i) => (i < 0 ? [0, duration()] : scenario.window[i]));
  panel = new Panel(cleared(plane), [0, plane.clientHeight], ranges, shown.map((i) => STUDY.variables[i] ?? "t"));
  if (SIZE <= 2) {
    const rate = (i) => (...point) => (i < 0 ? 1 : field[i][0](point.slice(-SIZE), values));
    panel.arrows((...point) => shown.map((i) => rate(i)(...point)));
    // The rate per capita has the same zeros but for the axis, beside which it is the better resolved.
    const height = (i) => (...point) => field[i][Number(scenario.window[i][0] >= 0)](point.slice(-SIZE), values);
    shown.forEach((i, axis) => i >= 0 && panel.contour(height(i), COLOURS[1 + axis]));
  }
  for (const solution of solutions) {
    const points = solution.states.map((state, k) => shown.map((i) => state[i] ?? solution.times[k])), latest = solution === solutions.at(-1);
    panel.stroke([points.map((point) => panel.place(...point))], latest ? COLOURS[0] : COLOURS[4], latest ? 1.6 : 1);
    panel.dot(points[0], 2.5, COLOURS[0]);
  }
  if (SIZE > 1 && values.every((value, i) => value === scenario.values[i])) {
    for (const {state, stable} of scenario.equilibria) panel.dot(shown.map((i) => state[i]), 4.5, stable ? INK : "white", INK);
  }
  if (plane.matches(":focus-visible")) {
    const [x, y] = panel.place(...panel.at(cursor));
    panel.stroke([[[x - 9, y], [x + 9, y]], [[x, y - 9], [x, y + 9]]], INK, 1.5);
  }
}

function drawSeries(solution) {
  const pen = cleared(series), height = (series.clientHeight - 28) / SIZE;
  for (let i = 0; solution && i < SIZE; i++) {
    const own = solution.states.map((state) => state[i]), last = i === SIZE - 1;
    const [low, high] = [Math.min, Math.max].map((pick) => own.reduce((a, b) => pick(a, b)));
    const room = Math.max(0.06 * (high - low), 1e-4 * Math.abs(high)) || 1;
    const part = new Panel(pen, [i * height, (i + 1) * height + 28 * last], [[0, duration()], [low - room, high + room]], [last && "t", STUDY.variables[i]]);
    part.stroke([own.map((value, k) => part.place(solution.times[k], value))], COLOURS[0], 1.3);
  }
}

function clear() {
  starts = [];
  changed();
}

plane.onclick = ({offsetX, offsetY}) => {
  const shares = [(offsetX - panel.left) / (panel.right - panel.left), (offsetY - panel.bottom) / (panel.top - panel.bottom)];
  if (shares.every((share) => share >= 0 && share <= 1)) beginAt((cursor = shares));
};
plane.onkeydown = (event) => {
  const move = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1]}[event.key];
  if (move) cursor = cursor.map((share, i) => Math.min(Math.max(share + move[i] * (event.shiftKey ? 0.1 : 0.02), 0), 1));
  else if (event.key === "Enter" || event.key === " ") beginAt(cursor);
  else if (event.key === "Escape") clear();
  else return;
  event.preventDefault();
  changed(false);
};
byId("plane-form").onsubmit = (event) => {
  event.preventDefault();
  begin(startInputs.map((input) => input.valueAsNumber));
};
for (const each of axisMenus) {
  each.onchange = () => {
    const other = axisMenus.find((menu) => menu !== each);
    if (other.selectedIndex === each.selectedIndex) other.selectedIndex = (each.selectedIndex + 1) % SIZE;
    changed(false);
  };
}
plane.onfocus = plane.onblur = () => changed(false);
durationInput.oninput = () => changed();
durationInput.onchange = () => (durationInput.value = duration());
scenarioMenu.onchange = byId("plane-reset").onclick = chooseScenario;
byId("plane-clear").onclick = clear;
byId("plane-key").textContent = [
  "The green lines are where the rate is zero.",
  "The nullcline of " + STUDY.variables[0] + " is orange, and that of " + STUDY.variables[1] + " green. Circles are the scenario's equilibria.",
  "This is a projection. The other variables start at the values in their boxes.",
][Math.min(SIZE, 3) - 1];
series.style.height = Math.max(220, 70 * SIZE) + "px";
byId("explorer").hidden = false;
chooseScenario();
new ResizeObserver(() => changed(false)).observe(plane);
