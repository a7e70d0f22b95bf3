// Jobs, and their marks on the timeline.

const JOB_SPACING = 9; // pixels; releases that would be closer are not marked

// Every job as an object, in its task and in its thread. `misses` has the late ones, in the order of their deadlines.
for (const thread of trace.threads) thread.jobs = [];
for (const task of trace.tasks) {
  const {row, release, deadline, finish, finished, why} = task.jobs;
  task.jobs = row.map((_, index) => ({
    task, number: index + 1, row: row[index], release: release[index], deadline: deadline[index],
    finish: finish[index], finished: finished[index], why: why[index], late: why[index] !== "",
    response: finish[index] - release[index],
  }));
  for (const job of task.jobs) trace.threads[job.row].jobs.push(job);
}
for (const thread of trace.threads) {
  thread.releases = thread.jobs.map((job) => job.release);
  thread.deadlines = thread.jobs.map((job) => job.deadline);
  thread.missed = thread.jobs.filter((job) => job.late).map((job) => job.deadline);
}
const misses = trace.tasks.flatMap((task) => task.jobs.filter((job) => job.late))
                          .sort((a, b) => a.deadline - b.deadline);

// The oldest that has been released and has not finished, if there is one.
function jobAt(thread, time) {
  let index = lastAtMost(thread.releases, time);
  while (index > 0 && thread.jobs[index - 1].finish >= time) index--;
  return index >= 0 && time <= thread.jobs[index].finish ? thread.jobs[index] : undefined;
}

function describeJob(job) {
  const response = job.finished ? `response ${formatDuration(job.response)}` : "unfinished";
  return `${job.task.name}, job ${job.number}: ${job.late ? `late. ${job.why}` : response}`;
}

function drawJobMarks(thread, y) {
  const pen = timeline.pen, [first, last] = timeline.visible(thread.releases);
  if ((last - first) * JOB_SPACING <= timeline.span) {
    timeline.eachApart(thread.deadlines, 1, (_, x) => pen.deadline(x, y));
    timeline.eachApart(thread.releases, 1, (_, x) => pen.release(x, y));
  }
  timeline.eachApart(thread.missed, JOB_SPACING + 3, (_, x) => pen.miss(x, y));
}
