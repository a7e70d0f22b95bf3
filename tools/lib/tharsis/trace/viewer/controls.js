// The keyboard, the mouse and the buttons. Each changes `view`, and asks for a frame.

const ZOOM_STEP = 1.6;
const PAN_STEP = 0.15; // of the width
const MOST_ROOMY_THREADS = 12; // with more, the page opens compact
const LEAST_DRAG = 4; // pixels; less is a click

let frameWanted = false;
let chosenFinding = -1;
let chosenMiss = -1;
let measuring = false; // a drag measures, and does not pan

function redraw() {
  if (frameWanted) return;
  frameWanted = true;
  requestAnimationFrame(() => {
    frameWanted = false;
    timeline.draw();
  });
}

function layOut() {
  timeline.layOut();
  showLegend();
  showPlots(chooseJob);
  timeline.draw();
}

function chooseEvent(index) {
  view.event = clamp(index, 0, trace.events.time.length - 1);
  view.reveal(trace.events.time[view.event]);
  if (trace.events.row[view.event] >= 0) timeline.revealRow(trace.events.row[view.event]);
  showEvents(chooseEvent);
  redraw();
}

const chooseNumber = (number) => chooseEvent(lastAtMost(trace.events.number, number));

function chooseFinding(index) {
  const finding = trace.findings[index];
  if (!finding) return;
  chosenFinding = index;
  view.show(finding.start, finding.end, 0.3);
  chooseNumber(finding.event);
  timeline.revealRow(finding.row);
}

// Shows it all: from its release to its end, and its deadline if that is near.
function chooseJob(job) {
  const {index, time} = trace.threads[job.row].events;
  chooseEvent(index[Math.max(lastAtMost(time, job.finish), 0)]);
  view.show(job.release, Math.max(job.finish, Math.min(job.deadline, job.release + 4 * job.response)), 0.15);
  timeline.revealRow(job.row);
  timeline.box.scrollIntoView({block: "nearest"});
  byId("job").textContent = describeJob(job);
}

function chooseMiss(direction) {
  if (!misses.length) return;
  chosenMiss = (Math.max(chosenMiss, direction > 0 ? -1 : 0) + direction + misses.length) % misses.length;
  chooseJob(misses[chosenMiss]);
}

// If the chosen event has been panned out of view, stepping starts again from what is in view.
function step(direction) {
  const fraction = view.fractionOf(trace.events.time[view.event]);
  const inView = fraction >= -0.001 && fraction <= 1.001;
  chooseEvent(inView ? view.event + direction : lastAtMost(trace.events.time, view.timeAt(view.left) - 1) + 1);
}

function stepWithinThread(direction) {
  const indices = trace.threads[trace.events.row[view.event]]?.events.index;
  if (indices) chooseEvent(indices[lastAtMost(indices, view.event) + direction] ?? view.event);
  else step(direction);
}

function changeThread(direction) {
  const time = trace.events.time[view.event] ?? view.timeAt(view.left);
  for (let row = (trace.events.row[view.event] ?? -1) + direction; trace.threads[row]; row += direction) {
    const index = trace.threads[row].hidden ? -1 : nearestEvent(trace.threads[row], time);
    if (index >= 0) return chooseEvent(index);
  }
}

// Keeps the chosen event where it is, or else the middle.
function zoom(factor) {
  const fraction = view.fractionOf(trace.events.time[view.event]);
  view.zoom(factor, fraction >= 0 && fraction <= 1 ? fraction : 0.5);
}

function toggle(id) {
  const pressed = byId(id).getAttribute("aria-pressed") !== "true";
  byId(id).setAttribute("aria-pressed", pressed);
  return pressed;
}

function toggleCompact() {
  view.compact = toggle("compact");
  document.body.classList.toggle("compact", view.compact);
  layOut();
}

function resizeText(factor) {
  document.documentElement.style.fontSize = `${clamp(timeline.pen.rem * factor, 10, 48)}px`;
  layOut();
}

const actions = [
  {keys: ["+", "="], button: "zoom-in", run: () => zoom(ZOOM_STEP)},
  {keys: ["-", "_"], button: "zoom-out", run: () => zoom(1 / ZOOM_STEP)},
  {keys: ["0"], button: "whole", run: () => view.place(0, 0, 1)},
  {keys: ["ArrowLeft"], run: () => view.pan(-PAN_STEP)},
  {keys: ["ArrowRight"], run: () => view.pan(PAN_STEP)},
  {keys: ["ArrowUp"], run: () => changeThread(-1)},
  {keys: ["ArrowDown"], run: () => changeThread(1)},
  {keys: ["n"], button: "next", run: () => step(1)},
  {keys: ["p"], button: "previous", run: () => step(-1)},
  {keys: ["N"], run: () => stepWithinThread(1)},
  {keys: ["P"], run: () => stepWithinThread(-1)},
  {keys: ["Home"], run: () => chooseEvent(0)},
  {keys: ["End"], run: () => chooseEvent(Infinity)},
  {keys: ["g"], run: () => byId("go-to").select()},
  {keys: ["f"], run: () => chooseFinding((chosenFinding + 1) % trace.findings.length)},
  {keys: ["x"], button: "next-miss", run: () => chooseMiss(1)},
  {keys: ["X"], run: () => chooseMiss(-1)},
  {keys: ["/"], run: () => byId("search").select()},
  {keys: ["t"], run: () => byId("filter").select()},
  {keys: ["m"], run: () => view.event >= 0 && ruler.mark(trace.events.time[view.event])},
  {keys: [], button: "measure", run: () => (measuring = toggle("measure")) || ruler.set(null, null)},
  {keys: ["Escape"], run: () => ruler.set(null, null)},
  {keys: ["c"], button: "compact", run: toggleCompact},
  {keys: ["i"], button: "fold", run: () => view.fold(toggle("fold"))},
  {keys: ["w"], button: "arrows", run: () => (view.arrows = toggle("arrows"))},
  {keys: ["["], button: "smaller", run: () => resizeText(1 / 1.12)},
  {keys: ["]"], button: "larger", run: () => resizeText(1.12)},
  {keys: ["?"], button: "help", run: () => byId("keys").showModal()},
];

function listenToKeysAndButtons() {
  for (const {button, run} of actions.filter((action) => action.button)) {
    byId(button).addEventListener("click", () => {
      run();
      redraw();
    });
  }
  document.addEventListener("keydown", (event) => {
    const action = actions.find(({keys}) => keys.includes(event.key));
    // Some keyboards need AltGr for the brackets, and it may be reported as Ctrl and Alt.
    const shortcut = (event.ctrlKey || event.altKey || event.metaKey) && !event.getModifierState("AltGraph");
    // Outside the timeline, these scroll the page as usual.
    const scrolls = /^(Arrow(Up|Down)|Home|End)$/.test(event.key) && event.target !== timeline.box;
    if (!action || shortcut || scrolls || event.target.matches("input") || byId("keys").open) return;
    event.preventDefault();
    action.run();
    redraw();
  });
  byId("go-to").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.value) chooseNumber(event.target.valueAsNumber);
    if (event.key === "Enter" || event.key === "Escape") timeline.box.focus();
  });
  byId("filter").addEventListener("input", (event) => {
    filterThreads(event.target.value);
    layOut();
  });
  byId("filter").addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === "Escape") timeline.box.focus();
  });
  byId("search").addEventListener("keydown", (event) => {
    const index = event.key === "Enter" ? searchEvents(event.target.value, event.shiftKey ? -1 : 1) : undefined;
    if (index !== undefined) chooseEvent(index);
    if (event.key === "Escape") timeline.box.focus();
  });
}

function listenToPointer() {
  const canvas = byId("canvas");
  let drag = null;
  const threadAt = ({offsetX, offsetY}) =>
    offsetX >= timeline.margin && offsetY >= timeline.tops[0] ? trace.threads[timeline.rowAt(offsetY)] : undefined;

  canvas.addEventListener("wheel", (event) => {
    if (event.offsetX < timeline.margin) return; // over the names, the wheel scrolls
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
      view.pan((event.deltaX || event.deltaY) * pixels / timeline.span);
    else
      view.zoom(Math.exp(-event.deltaY * pixels / 300), timeline.fractionAt(event.offsetX));
    redraw();
  }, {passive: false});

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = {x: event.clientX, y: event.clientY, distance: 0, measures: measuring || event.shiftKey};
    if (drag.measures) ruler.set(...Array(2).fill(ruler.snapped(event.offsetX, threadAt(event))));
    canvas.setPointerCapture(event.pointerId);
  });

  canvas.addEventListener("pointermove", (event) => {
    const thread = drag ? undefined : threadAt(event);
    const time = timeline.timeAt(event.offsetX), axis = AXIS * timeline.pen.rem;
    const onCpu = !drag && event.offsetX >= timeline.margin && event.offsetY > axis && event.offsetY < timeline.tops[0];
    showTooltip(thread ? describeMoment(thread, time) : onCpu ? describeCpu(time) : [], event.clientX, event.clientY);
    if (!drag) return;
    if (drag.measures) {
      ruler.set(ruler.from, ruler.snapped(event.offsetX, threadAt(event)));
      return redraw();
    }
    const across = drag.x - event.clientX, down = drag.y - event.clientY;
    drag = {x: event.clientX, y: event.clientY, distance: drag.distance + Math.hypot(across, down)};
    view.pan(across / timeline.span);
    timeline.box.scrollTop += down;
    redraw();
  });

  canvas.addEventListener("pointerup", (event) => {
    const thread = drag && !drag.measures && drag.distance < LEAST_DRAG && threadAt(event);
    const index = thread ? nearestEvent(thread, timeline.timeAt(event.offsetX)) : -1;
    if (index >= 0) chooseEvent(index);
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => (drag = null));
  canvas.addEventListener("pointerleave", () => showTooltip([], 0, 0));
}

byId("heading").textContent = trace.heading;
byId("fold").hidden = trace.folded.times.length <= 2;
byId("next-miss").hidden = misses.length === 0;
showFindings(chooseFinding);
showTables();
showEvents(chooseEvent);
if (trace.threads.length > MOST_ROOMY_THREADS) toggleCompact();
else layOut();
listenToKeysAndButtons();
listenToPointer();
timeline.box.addEventListener("scroll", redraw);
addEventListener("resize", layOut);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", layOut);
timeline.box.focus({preventScroll: true});
