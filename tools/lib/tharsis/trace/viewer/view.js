// The trace, and which part of it is in view. Times are in nanoseconds. A position runs from 0 to 1 over the
// whole run, and differs from time where idle stretches are folded.

const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("trace").textContent);

// As State in model.py.
const RUNNING = 0, READY = 1, BLOCKED_ON_MUTEX = 2, BLOCKED = 3, SLEEPING = 4;
const SHORTEST_VIEW = 500;

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

// The index of the last item of a sorted list that is at most `value`, or -1.
function lastAtMost(list, value) {
  let low = 0, high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

// Follows the straight lines through the points (from[i], to[i]).
function interpolate(from, to, value) {
  const index = clamp(lastAtMost(from, value), 0, from.length - 2);
  const length = from[index + 1] - from[index];
  return length ? to[index] + (to[index + 1] - to[index]) * (value - from[index]) / length : to[index];
}

function unitFor(time) {
  return [["s", 1e9], ["ms", 1e6], ["µs", 1e3]].find(([, length]) => time >= length) ?? ["ns", 1];
}

function formatDuration(time) {
  const [name, length] = unitFor(time);
  return `${Number((time / length).toPrecision(3))} ${name}`;
}

const formatMoment = (time) => `${(time / 1e6).toFixed(3)} ms`;

const view = {
  scale: trace.folded,
  left: 0, // the positions at the two edges
  right: 1,
  event: -1, // the index of the chosen one
  arrows: true,
  compact: false, // each thread has one thin line

  get bar() { return this.compact ? COMPACT_BAR : BAR; },

  positionOf(time) { return interpolate(this.scale.times, this.scale.positions, time); },
  timeAt(position) { return interpolate(this.scale.positions, this.scale.times, position); },

  // How much time a whole position would stand for, outside the folds.
  get length() {
    const {times, positions} = this.scale;
    const index = times.findIndex((time, index) => index % 2 === 0 && times[index + 1] > time);
    return index < 0 ? 1 : (times[index + 1] - times[index]) / (positions[index + 1] - positions[index]);
  },

  // Puts a position at a fraction of the way across, with a view of some width.
  place(position, fraction, width) {
    width = Math.min(Math.max(width, SHORTEST_VIEW / this.length), 1);
    this.left = clamp(position - fraction * width, 0, 1 - width);
    this.right = this.left + width;
  },

  zoom(factor, fraction) {
    const width = this.right - this.left;
    this.place(this.left + fraction * width, fraction, width / factor);
  },

  pan(fraction) {
    const width = this.right - this.left;
    this.place(this.left + fraction * width, 0, width);
  },

  show(start, end, margin = 0) {
    const left = this.positionOf(start), right = this.positionOf(end);
    this.place((left + right) / 2, 0.5, (right - left) * (1 + 2 * margin));
  },

  fractionOf(time) { return (this.positionOf(time) - this.left) / (this.right - this.left); },

  // Pans only if it must, so that the picture keeps still while the user steps through the events.
  reveal(time) {
    const fraction = this.fractionOf(time);
    if (fraction < 0 || fraction > 1) this.pan(fraction - 0.5);
  },

  fold(folded) {
    const start = this.timeAt(this.left), end = this.timeAt(this.right);
    this.scale = folded ? trace.folded : {times: [trace.start, trace.end], positions: [0, 1]};
    this.show(start, end);
  },
};

// How much of a lane's time, up to a moment, is covered: by spans of one state, if the lane has states.
function coveredBy(lane, wanted, time) {
  const {start, end, state} = lane, counts = (index) => !state || state[index] === wanted;
  lane.sums ??= [];
  if (!lane.sums[wanted]) {
    const sums = lane.sums[wanted] = new Float64Array(start.length + 1);
    for (let index = 0; index < start.length; index++)
      sums[index + 1] = sums[index] + (counts(index) ? end[index] - start[index] : 0);
  }
  const index = lastAtMost(start, time);
  return index < 0 ? 0 : lane.sums[wanted][index] + (counts(index) ? Math.min(time, end[index]) - start[index] : 0);
}

// The indices and times of each thread's own events.
for (const thread of trace.threads) thread.events = {index: [], time: []};
trace.events.row.forEach((row, index) => {
  trace.threads[row]?.events.index.push(index);
  trace.threads[row]?.events.time.push(trace.events.time[index]);
});

// The index of a thread's event that is closest to a time, or -1 if it has none.
function nearestEvent(thread, time) {
  const times = thread.events.time;
  const before = Math.max(lastAtMost(times, time), 0);
  const nearest = times[before + 1] - time < time - times[before] ? before + 1 : before;
  return thread.events.index[nearest] ?? -1;
}
