// The model test. Usage: model SEED STEPS
//
// Whichever thread is running chooses a step, tells the model, and makes the call. Whichever thread next
// comes out of a call compares the kernel with the model, and takes the next step.
#include "../inside.h"
#include "choice.h"

namespace {

constexpr time_t seconds_per_tick = 100; // far longer than the steps between two ticks take

Model model;
pthread_t ids[thread_count];
const kernel::Thread* structures[thread_count];
pthread_mutex_t mutexes[mutex_count];
pthread_cond_t conditions[condition_count];
sem_t semaphores[semaphore_count];

int steps_wanted, steps_taken;

constexpr struct {
    int code;
    const char* name;
} results[] = {{0, "0"},
               {cancelled, "cancelled"},
               {ETIMEDOUT, "ETIMEDOUT"},
               {EINTR, "EINTR"},
               {EBUSY, "EBUSY"},
               {EAGAIN, "EAGAIN"},
               {EINVAL, "EINVAL"},
               {EPERM, "EPERM"},
               {EDEADLK, "EDEADLK"},
               {EOWNERDEAD, "EOWNERDEAD"},
               {ENOTRECOVERABLE, "ENOTRECOVERABLE"}};
constexpr int result_count = sizeof results / sizeof *results;
int outcomes[call_count][result_count];

constexpr int history_length = 32;
struct {
    int thread;
    Step step;
} history[history_length];

// The thread that reports may have been cancelled, and printing is a cancellation point.
void ignore_cancellation() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, nullptr); }

// ---- Comparing ----

void describe_model() {
    constexpr const char *states[] = {"absent", "runnable", "blocked"},
                         *queues[] = {"nothing", "mutex", "condition", "semaphore"};
    for (const Model::Thread& thread : model.threads)
        printf("thread %d: %s in %s, base=%d effective=%d, queued for %s %d\n", &thread - model.threads,
               states[int(thread.state)], call_names[int(thread.step.call)], thread.base, thread.effective,
               queues[int(thread.queue)], thread.object);
    for (const Model::Mutex& mutex : model.mutexes)
        printf("mutex %d: protocol=%d type=%d robust=%d ceiling=%d owner=%d\n", &mutex - model.mutexes,
               mutex.kind.protocol, mutex.kind.type, mutex.kind.robust, mutex.kind.ceiling, mutex.owner);
}

[[noreturn]] void disagree(const char* what, int index, int in_kernel, int in_model) {
    ignore_cancellation();
    kernel::CriticalSection nobody_else_runs;
    for (int number = steps_taken > history_length ? steps_taken - history_length : 0; number < steps_taken;
         ++number) {
        auto [thread, step] = history[number % history_length];
        printf(
            "step %d: thread %d: %s mutex=%d condition=%d semaphore=%d thread=%d priority=%d deadline=%d%s\n",
            number + 1, thread, call_names[int(step.call)], step.mutex, step.condition, step.semaphore,
            step.thread, step.priority, step.deadline == no_deadline ? -1 : step.deadline,
            step.asynchronous ? " asynchronous" : "");
    }
    describe_model();
    printf("after step %d, at time %d, %s %d: the kernel has %d, and the model %d\n", steps_taken, model.time,
           what, index, in_kernel, in_model);
    exit(1);
}

void agree(const char* what, int index, int in_kernel, int in_model) {
    if (in_kernel != in_model)
        disagree(what, index, in_kernel, in_model);
}

int index_of(const kernel::Thread* thread) {
    for (int index = 0; thread && index < thread_count; ++index)
        if (structures[index] == thread)
            return index;
    return nobody;
}

const kernel::WaitQueue* queue_of(const Model::Thread& thread) {
    switch (thread.queue) {
    case Model::Queue::mutex:
        return &inside::queue_of(mutexes[thread.object]);
    case Model::Queue::condition:
        return &inside::queue_of(conditions[thread.object]);
    case Model::Queue::semaphore:
        return &inside::queue_of(semaphores[thread.object]);
    default:
        return nullptr;
    }
}

void compare_thread(int index, const kernel::Thread& real, const Model::Thread& ideal) {
    agree("base priority of thread", index, int(real.base.priority), ideal.base);
    agree("effective priority of thread", index, int(real.effective.priority), ideal.effective);
    agree("blocking of thread", index, real.state == kernel::ThreadState::blocked,
          ideal.state == Model::State::blocked);
    agree("timeout of thread", index, real.timeout.armed(), ideal.deadline != no_deadline);
    const kernel::WaitQueue* queue = queue_of(ideal);
    if (!queue) {
        agree("waiting of thread", index, real.waiting_in != nullptr, ideal.state == Model::State::blocked);
        return;
    }
    agree("right queue for thread", index, real.waiting_in == queue, true);
    if (const kernel::Thread* next = queue->threads().after(real))
        agree("right place in its queue for thread", index, true,
              Model::waits_ahead_of(ideal, model.threads[index_of(next)]));
}

void compare(int self, int result) {
    agree("running thread, as seen by thread", self, self, model.running);
    agree("result for thread", self, result, model.threads[self].result);
    for (int index = 0; index < thread_count; ++index) {
        if (model.threads[index].state == Model::State::absent)
            structures[index] = nullptr;
        else if (!structures[index])
            structures[index] = inside::find(ids[index]);
    }
    for (int index = 0; index < thread_count; ++index)
        if (model.threads[index].state != Model::State::absent)
            compare_thread(index, *structures[index], model.threads[index]);
    for (int index = 0; index < mutex_count; ++index)
        agree("owner of mutex", index, index_of(inside::core_of(mutexes[index]).owner()),
              model.mutexes[index].owner);
    for (int index = 0; index < semaphore_count; ++index)
        agree("count of semaphore", index, inside::core_of(semaphores[index]).count(), model.units[index]);
}

// ---- What the run came across ----

void count_outcome(Call call, int result) {
    int index = 0;
    while (results[index].code != result)
        ++index;
    ++outcomes[int(call)][index];
}

[[noreturn]] void finish() {
    ignore_cancellation();
    printf("steps: %d\n", steps_taken);
    for (int call = 0; call < call_count; ++call)
        for (int result = 0; result < result_count; ++result)
            if (outcomes[call][result] > 0)
                printf("%s %s: %d\n", call_names[call], results[result].name, outcomes[call][result]);
    printf("cycles broken by a timeout: %d\n", model.seen.cycles_broken_by_timeout);
    printf("boosts passed on: %d\n", model.seen.boosts_passed_on);
    printf("woken waiters overtaken: %d\n", model.seen.woken_waiters_overtaken);
    printf("woken waiters that left: %d\n", model.seen.woken_waiters_that_left);
    exit(0);
}

// ---- Calling ----

void* worker(void* slot);

int make_call(const Step& step) {
    pthread_mutex_t* mutex = &mutexes[step.mutex];
    pthread_cond_t* condition = &conditions[step.condition];
    sem_t* semaphore = &semaphores[step.semaphore];
    bool timed = step.deadline != no_deadline;
    timespec time = {(step.call == Call::tick ? model.time : step.deadline) * seconds_per_tick, 0};
    switch (step.call) {
    case Call::lock:
        return timed ? pthread_mutex_timedlock(mutex, &time) : pthread_mutex_lock(mutex);
    case Call::try_lock:
        return pthread_mutex_trylock(mutex);
    case Call::unlock:
        return pthread_mutex_unlock(mutex);
    case Call::make_consistent:
        return pthread_mutex_consistent(mutex);
    case Call::set_ceiling:
        return pthread_mutex_setprioceiling(mutex, step.priority, nullptr);
    case Call::remake:
        if (int error = pthread_mutex_destroy(mutex))
            return error;
        initialise(*mutex, step.kind);
        return 0;
    case Call::wait:
        return timed ? pthread_cond_timedwait(condition, mutex, &time) : pthread_cond_wait(condition, mutex);
    case Call::signal:
        return pthread_cond_signal(condition);
    case Call::broadcast:
        return pthread_cond_broadcast(condition);
    case Call::take:
        return error_of(timed ? sem_timedwait(semaphore, &time) : sem_wait(semaphore));
    case Call::try_take:
        return error_of(sem_trywait(semaphore));
    case Call::post:
        return error_of(sem_post(semaphore));
    case Call::sleep: { // to the model it is a wait for nothing, which times out
        int error = clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &time, nullptr);
        return error ? error : ETIMEDOUT;
    }
    case Call::tick:
        return error_of(clock_settime(CLOCK_REALTIME, &time));
    case Call::yield:
        return sched_yield();
    case Call::set_priority:
        return pthread_setschedprio(ids[step.thread], step.priority);
    case Call::set_parameters: {
        sched_param parameters = {};
        parameters.sched_priority = step.priority;
        return pthread_setschedparam(ids[step.thread], SCHED_FIFO, &parameters);
    }
    case Call::create:
        return start_thread(ids[step.thread], step.thread, step.priority, PTHREAD_CREATE_DETACHED, worker);
    case Call::cancel:
        return pthread_cancel(ids[step.thread]);
    case Call::kill:
        return pthread_kill(ids[step.thread], SIGUSR1);
    case Call::exit:
        break;
    }
    return 0;
}

// Takes steps until one of them is to exit. `result` is that of the call that the thread has come out of.
void take_steps(int self, int result) {
    while (true) {
        compare(self, result);
        count_outcome(model.threads[self].step.call, result);
        if (steps_taken == steps_wanted)
            finish();
        Step step = choose_step(model);
        history[steps_taken++ % history_length] = {self, step};
        model.perform(step);
        if (step.call == Call::exit) {
            count_outcome(Call::exit, 0);
            return;
        }
        if (step.asynchronous)
            pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, nullptr);
        result = make_call(step);
        if (step.asynchronous)
            pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, nullptr);
    }
}

void* worker(void* slot) {
    pthread_cleanup_push([](void* own) { take_steps(reinterpret_cast<int>(own), cancelled); }, slot);
    take_steps(reinterpret_cast<int>(slot), 0);
    pthread_cleanup_pop(false);
    pthread_exit(nullptr);
}

} // namespace

int main(int count, char** arguments) {
    CHECK(count == 3, "usage: model SEED STEPS");
    seed_choices(strtoul(arguments[1], nullptr, 10));
    steps_wanted = atoi(arguments[2]);

    run_as(SCHED_FIFO, caretaker_priority);
    ids[caretaker] = pthread_self();
    catch_signal();
    for (pthread_mutex_t& mutex : mutexes)
        initialise(mutex, {});
    for (pthread_cond_t& condition : conditions)
        OK(pthread_cond_init(&condition, nullptr));
    for (sem_t& semaphore : semaphores)
        OK(sem_init(&semaphore, false, 0));
    timespec zero = {};
    OK(clock_settime(CLOCK_REALTIME, &zero));
    take_steps(caretaker, 0);
}
