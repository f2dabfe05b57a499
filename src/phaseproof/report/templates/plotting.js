// Axes, lines, arrows and contours on a canvas.
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"], INK = "#1a1a1a", GREY = "#9a9a9a";
const brief = (value, digits = 4) => {
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return size && (size >= 1e6 || size < 1e-4) ? rounded.toExponential().replace("e+", "e") : String(rounded);
};

function ticks([low, high], most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const stride = power * [1, 2, 5, 10].find((each) => (high - low) / (each * power) <= most), first = Math.ceil(low / stride);
  return Array.from({length: Math.floor(high / stride) - first + 1}, (_, i) => (first + i) * stride);
}

function cleared(canvas) {
  const ratio = devicePixelRatio, pen = canvas.getContext("2d");
  [canvas.width, canvas.height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
  pen.scale(ratio, ratio);
  pen.font = "12px system-ui, sans-serif";
  return pen;
}

class Panel {
  constructor(pen, [top, bottom], ranges, names) {
    Object.assign(this, {pen, ranges, top: top + 8, bottom: bottom - (names[0] ? 36 : 8), left: 62, right: pen.canvas.clientWidth - 12});
    pen.strokeStyle = GREY;
    pen.lineWidth = 1;
    pen.strokeRect(this.left, this.top, this.right - this.left, this.bottom - this.top);
    const text = (words, x, y, align, colour = INK) => {
      Object.assign(pen, {textAlign: align, textBaseline: "middle", fillStyle: colour});
      pen.fillText(words, x, y);
    };
    if (names[0]) {
      for (const x of ticks(ranges[0], 6)) text(brief(x, 6), this.place(x, 0)[0], this.bottom + 11, "center");
      text(names[0], (this.left + this.right) / 2, this.bottom + 28, "center");
    }
    for (const y of ticks(ranges[1], Math.min(7, Math.max(2.5, (this.bottom - this.top) / 30)))) text(brief(y, 6), this.left - 5, this.place(0, y)[1], "right");
    pen.save();
    pen.translate(8, (this.top + this.bottom) / 2);
    pen.rotate(-Math.PI / 2);
    text(names[1], 0, 0, "center");
    pen.restore();
  }

  place(x, y) {
    const [u, v] = [x, y].map((value, i) => Math.min(Math.max((value - this.ranges[i][0]) / (this.ranges[i][1] - this.ranges[i][0]), -50), 50));
    return [this.left + u * (this.right - this.left), this.bottom + v * (this.top - this.bottom)];
  }

  at(shares) {
    return shares.map((share, i) => this.ranges[i][0] + share * (this.ranges[i][1] - this.ranges[i][0]));
  }

  // Each line is a list of places on the canvas.
  stroke(lines, colour, width) {
    const pen = this.pen;
    pen.save();
    pen.beginPath();
    pen.rect(this.left - 1, this.top - 1, this.right - this.left + 2, this.bottom - this.top + 2);
    pen.clip();
    pen.beginPath();
    for (const line of lines) line.forEach((place, i) => (i ? pen.lineTo(...place) : pen.moveTo(...place)));
    Object.assign(pen, {strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round"}).stroke();
    pen.restore();
  }

  dot(point, radius, fill, edge = fill) {
    if (point.some((value, i) => value < this.ranges[i][0] || value > this.ranges[i][1])) return;
    this.pen.beginPath();
    this.pen.arc(...this.place(...point), radius, 0, 2 * Math.PI);
    Object.assign(this.pen, {fillStyle: fill, strokeStyle: edge, lineWidth: 1.2}).fill();
    this.pen.stroke();
  }

  arrows(direction, count = 20) {
    const lines = [];
    for (let k = 0; k < count * count; k++) {
      const point = this.at([((k % count) + 0.5) / count, (Math.floor(k / count) + 0.5) / count]), [x, y] = this.place(...point);
      const [u, v] = direction(...point).map((rate, i) => rate / (this.ranges[i][1] - this.ranges[i][0]));
      const angle = Math.atan2(v * (this.top - this.bottom), u * (this.right - this.left));
      const towards = (turn, length) => [x + length * Math.cos(angle + turn), y + length * Math.sin(angle + turn)];
      if (u || v) lines.push([towards(0, -6), towards(0, 6)], [towards(1, 3), towards(0, 6), towards(-1, 3)]);
    }
    this.stroke(lines, "#b5b5b5", 0.9);
  }

  // Draws where a function is zero, by marching squares. Across a pole or a jump it changes sign, but has no zero.
  contour(height, colour, count = 110) {
    const corner = (i, j) => this.at([i, j].map((index) => (index + 1e-6) / count));
    const grid = Array.from({length: count + 1}, (_, i) => Array.from({length: count + 1}, (_, j) => height(...corner(i, j))));
    const crossing = ([i, j], [k, l]) => {
      const [a, b] = [grid[i][j], grid[k][l]];
      if (a > 0 === b > 0) return [];
      const point = corner(i + ((k - i) * a) / (a - b), j + ((l - j) * a) / (a - b));
      return Math.abs(height(...point)) <= Math.max(Math.min(Math.abs(a), Math.abs(b)) / 2, Math.abs(a - b) / 1e6) ? [this.place(...point)] : [];
    };
    const lines = [];
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) {
        const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
        if (corners.every(([k, l]) => grid[k][l] > 0 === grid[i][j] > 0)) continue;
        const found = corners.flatMap((each, side) => crossing(each, corners[(side + 1) % 4]));
        lines.push(found.slice(0, 2), found.slice(2));
      }
    }
    this.stroke(lines, colour, 2);
  }
}
