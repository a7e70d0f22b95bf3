// A plot of each task's responses, against its deadline and its bound.

const MOST_PLOTS = 60;
const PLOT = {width: 19, height: 8, left: 3.6, right: 0.6, top: 0.7, bottom: 1.3}; // rem

// Returns a function that finds the job nearest to a point of the canvas.
function drawPlot(canvas, task, rem) {
  const pen = new Pen(canvas, PLOT.width * rem, PLOT.height * rem);
  const left = PLOT.left * rem, width = (PLOT.width - PLOT.left - PLOT.right) * rem;
  const floor = (PLOT.height - PLOT.bottom) * rem, height = floor - PLOT.top * rem;
  const jobs = task.jobs.filter((job) => job.finished || job.late);
  const worst = jobs.reduce((most, job) => Math.max(most, job.response), task.bound ?? 1);
  // A distant deadline would flatten the rest.
  const top = task.deadline < 3 * worst ? Math.max(worst, task.deadline) : worst;
  const xOf = (index) => left + (index + 0.5) / jobs.length * width, yOf = (time) => floor - time / top * height;

  pen.font(0.72);
  pen.box(left, floor, width, 1, "faint");
  pen.text("0", left - 5, floor, "faint", "right");
  pen.text(formatDuration(top), left - 5, yOf(top), "faint", "right");
  pen.text("job 1", left, floor + 0.7 * rem, "faint");
  pen.text(`${jobs.length}`, left + width, floor + 0.7 * rem, "faint", "right");

  // Of the jobs that share a pixel, the worst is drawn.
  const columns = new Map();
  jobs.forEach((job, index) => {
    const x = Math.round(xOf(index));
    if (!(columns.get(x)?.response >= job.response)) columns.set(x, job);
  });
  const thickness = clamp(Math.floor(width / jobs.length * 0.6), 1, rem);
  for (const [x, job] of columns) {
    const y = yOf(job.response);
    pen.framedBox(x - thickness / 2, y, thickness, floor - y, job.finished ? job.late ? "hatch" : "running" : "paper",
                  job.late ? "mutex" : "running");
  }
  if (task.deadline <= top) pen.box(left, yOf(task.deadline) - 1, width, 2, "miss");
  for (let x = left; task.bound !== null && x < left + width; x += 9) pen.box(x, yOf(task.bound) - 1, 5, 2, "ink");
  return (x) => jobs[clamp(Math.floor((x - left) / width * jobs.length), 0, jobs.length - 1)];
}

function showPlots(onChoose) {
  const tasks = trace.tasks.filter((task) => !trace.threads[task.jobs[0].row].hidden);
  byId("responses").hidden = trace.tasks.length === 0;
  const figures = tasks.slice(0, MOST_PLOTS).map((task) => {
    const canvas = element("canvas"), nearest = drawPlot(canvas, task, timeline.pen.rem);
    const bound = task.bound === null ? "no bound" : `bound ${formatDuration(task.bound)}`;
    canvas.addEventListener("click", (event) => nearest(event.offsetX) && onChoose(nearest(event.offsetX)));
    canvas.addEventListener("pointermove", (event) => {
      const job = nearest(event.offsetX);
      showTooltip(job ? [describeJob(job)] : [], event.clientX, event.clientY);
    });
    canvas.addEventListener("pointerleave", () => showTooltip([], 0, 0));
    return element("figure", element("figcaption", element("strong", task.name),
                                     faint("span", ` ${bound}, deadline ${formatDuration(task.deadline)}`)), canvas);
  });
  const rest = tasks.length - figures.length;
  byId("plots").replaceChildren(...figures, rest ? faint("p", `Filter the threads to see the other ${rest}.`) : "");
}
