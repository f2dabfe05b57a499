// The live phase plane's integrator. As in the pipeline, a variable that keeps its sign is followed in its logarithm.
// The method is that of J. Dormand and P. Prince (1980), of order 5. If its steps run out, the rest is taken by the
// linearly implicit method of L. Shampine and M. Reichelt (1997), of order 2, which suits stiff equations.
const TOLERANCE = 1e-9, STIFF_TOLERANCE = 1e-6, EXPLICIT_STEPS = 20000, MOST_STEPS = 60000;
const LEAST = 1e-300, HUGE = 1e100; // a population is evaluated no nearer to zero, and beyond HUGE it has blown up
const STAGES = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERRORS = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

// A variable keeps its sign if its rate per capita grows no faster than a logarithm as it falls to zero.
function logarithmic(field, values, samples) {
  return field.map(([, perCapita], i) => samples.every((state) => {
    const at = (tiny) => Math.abs(perCapita(state.map((x, j) => (j === i ? tiny : x)), values));
    return at(1e-200) <= 3 * at(1e-100) && Number.isFinite(at(1e-200));
  }));
}

const combined = (base, step, weights, slopes) =>
  base.map((z, i) => z + step * weights.reduce((sum, weight, stage) => sum + weight * slopes[stage][i], 0));

function explicitStep(velocity, point, slope, step) {
  const slopes = [slope];
  let next;
  for (const weights of STAGES) slopes.push(velocity((next = combined(point, step, weights, slopes))));
  return {next, slopes, slope: slopes[6], error: combined(point.map(() => 0), step, ERRORS, slopes), order: 5};
}

function eulerStep(velocity, point, slope, step) {
  const next = combined(point, step, [1], [slope]);
  return {next, slope: velocity(next), error: point.map(() => 0), order: 1};
}

// Gaussian elimination with partial pivoting.
function solved(matrix, right) {
  const rows = matrix.map((row, i) => [...row, right[i]]), size = right.length;
  for (let i = 0; i < size; i++) {
    for (let k = i + 1; k < size; k++) if (Math.abs(rows[k][i]) > Math.abs(rows[i][i])) [rows[i], rows[k]] = [rows[k], rows[i]];
    for (let k = 0; k < size; k++) {
      const factor = k === i ? 0 : rows[k][i] / rows[i][i];
      if (factor) rows[k] = rows[k].map((entry, j) => entry - factor * rows[i][j]);
    }
  }
  return rows.map((row, i) => row[size] / row[i]);
}

function implicitStep(velocity, point, slope, step, sizes) {
  const columns = sizes.map((size, j) =>
    velocity(point.map((z, i) => z + (i === j) * 1e-7 * size)).map((v, i) => (v - slope[i]) / (1e-7 * size)));
  const matrix = point.map((_, i) => columns.map((column, j) => (i === j) - (step * column[i]) / (2 + Math.SQRT2)));
  const first = solved(matrix, slope), middle = velocity(combined(point, step / 2, [1], [first]));
  const second = solved(matrix, middle.map((v, i) => v - first[i])).map((k, i) => k + first[i]);
  const next = combined(point, step, [1], [second]), last = velocity(next);
  const third = solved(matrix, last.map((v, i) => v - (6 + Math.SQRT2) * (second[i] - middle[i]) - 2 * (first[i] - slope[i])));
  return {next, slope: last, error: combined(point.map(() => 0), step / 6, [1, -2, 1], [first, second, third]), order: 3};
}

// Returns the times, the states, and the reason if it stopped early. `box` is the window, which gives the scales.
function integrate(field, values, start, duration, domain, box) {
  const samples = [start, ...[0.31, 0.77].map((share) => box.map(([low, high]) => low + share * (high - low)))];
  const logs = logarithmic(field, values, samples), signs = start.map(Math.sign);
  const scales = box.map((ends) => Math.max(...ends.map(Math.abs)));
  const stateOf = (point) => point.map((z, i) => (logs[i] ? signs[i] * Math.exp(z) : z));
  const velocity = (point) => {
    const state = stateOf(point).map((x, i) =>
      Math.min(Math.max(logs[i] && Math.abs(x) < LEAST ? signs[i] * LEAST : x, domain[i][0] ?? -Infinity), domain[i][1] ?? Infinity));
    return field.map(([rate, perCapita], i) => (!logs[i] ? rate(state, values) : signs[i] ? perCapita(state, values) : 0));
  };
  const outside = (x, i) => x < (domain[i][0] ?? -Infinity) - 1e-6 * scales[i] || x > (domain[i][1] ?? Infinity) + 1e-6 * scales[i];
  // A population is measured against its own size, as an epidemic's infected can return from 1e-70.
  const floors = start.map((x, i) => (domain[i][0] === 0 ? 1e-100 : 0.01) * scales[i]);
  let point = start.map((x, i) => (logs[i] ? Math.log(Math.abs(x) || 1) : x));
  let slope = velocity(point), time = 0, step = duration * 1e-6, jumps = 0, fixedUntil = 0;
  const switches = field.some(([rate]) => String(rate).includes("?"));
  const times = [0], states = [start];
  for (let attempt = 0; time < duration; attempt++) {
    if (!slope.every(Number.isFinite)) return {times, states, stopped: "the equations have no value there"};
    if (attempt > MOST_STEPS) return {times, states, stopped: "it needs too many steps"};
    const stiff = attempt > EXPLICIT_STEPS && !fixedUntil, pace = Math.max(...slope.map((v, i) => Math.abs(v) / (logs[i] ? 1 : scales[i])));
    // Where a solution slides along a switch no step meets the tolerance. A run of short Euler steps then follows it.
    if (jumps > 60) [jumps, fixedUntil] = [0, attempt + 500];
    const sliding = attempt < fixedUntil;
    step = Math.min(sliding ? duration * 5e-5 : step, duration / 500, duration - time);
    const trial = sliding ? eulerStep(velocity, point, slope, step) : stiff
      ? implicitStep(velocity, point, slope, step, point.map((z, i) => (logs[i] ? 1 : Math.abs(z) + 1e-6 * scales[i])))
      : explicitStep(velocity, point, slope, step);
    const size = (i) => (logs[i] ? 1 : Math.abs(point[i]) + Math.abs(trial.next[i]) + (point[i] ? floors[i] : 0.01 * scales[i]));
    const error = Math.max(...trial.error.map((e, i) => Math.abs(e) / size(i))) / (stiff ? STIFF_TOLERANCE : TOLERANCE);
    const jumped = switches && trial.slopes?.some((each) => each.some((v, i) => Math.abs(v - slope[i]) > 0.1 * pace * (logs[i] ? 1 : scales[i])));
    jumps = step > duration * 1e-5 ? 0 : jumps + Boolean(jumped);
    if (error <= 1) {
      [point, slope, time] = [trial.next, trial.slope, step === duration - time ? duration : time + step];
      const state = stateOf(point);
      if (state.some(outside)) return {times, states, stopped: "it leaves the domain"};
      times.push(time);
      states.push(state);
      if (state.some((x) => Math.abs(x) > HUGE)) return {times, states, stopped: "it grows without bound"};
    }
    step *= Number.isNaN(error) ? 0.2 : Math.min(5, Math.max(0.2, 0.9 * error ** (-1 / trial.order)));
    if (time < duration && time + step === time) return {times, states, stopped: "it blows up, or the equations break down"};
  }
  return {times, states, stopped: ""};
}
