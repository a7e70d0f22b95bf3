"""A small language of threads, with its meaning and its translation into C.

The meaning is POSIX's and x86-TSO's, written as plainly as possible and with no thought of how the explorer works.
`outcomes` tries every interleaving. A thread is a list of instructions, each a tuple that starts with its name. Some
add a number to the thread's log, and a thread prints its log as it ends.
"""

from typing import NamedTuple

DEADLOCK = "deadlock"
MOST_SPURIOUS = 2
QUEUE_LENGTH = 2


class Program(NamedTuple):
    threads: list
    units: tuple = (0, 1)  # that the two semaphores start with
    joined: int | None = None  # main waits for so many threads, or for all of them


# ---- The meaning ----

class Thread(NamedTuple):
    at: int = 0
    log: tuple = ()
    buffer: tuple = ()  # of (variable, value), oldest first
    phase: str = ""  # within an instruction that takes several steps


class Machine:
    """One state, to be changed by one step. `cells` has the variables and the locks, which all start as 0."""

    def __init__(self, state, number):
        self.threads, self.cells, self.number = list(state[0]), dict(state[1]), number

    def __getitem__(self, name):
        return self.cells.get(name, 0)

    def then(self, cells=(), logs=None, skips=0, phase="", buffer=None, others=()):
        """The next state. The instruction is over unless there is a phase."""
        threads, own = list(self.threads), self.threads[self.number]
        threads[self.number] = Thread(own.at + (0 if phase else 1 + skips), own.log + (() if logs is None else (logs,)),
                                      own.buffer if buffer is None else buffer, phase)
        for other in others:
            threads[other] = threads[other]._replace(phase="woken")
        return tuple(threads), frozenset(item for item in {**self.cells, **dict(cells)}.items() if item[1])

    def waiting_on(self, name):
        return [number for number, thread in enumerate(self.threads) if thread.phase == f"in {name}"]


def _memory_steps(m, own, kind, name, value, weak_memory):
    seen = dict(own.buffer).get(name, m[name])
    if kind in ("read", "load"):
        yield m.then(logs=seen)
    elif kind == "await" and seen:
        yield m.then()
    elif kind in ("write", "release"):
        yield m.then(buffer=(*own.buffer, (name, value))) if weak_memory else m.then({name: value})


def _condition_steps(m, own, kind, name, may_be_spurious):
    """The condition `name` goes with the mutex m0, and a waiter waits only if x is 0."""
    if own.phase == "":
        yield m.then(logs=9) if m["x"] else m.then({"m0": 0}, phase=f"in {name}")
    elif own.phase.startswith("in"):
        if kind == "timedwait":
            yield m.then(phase="late")
        if may_be_spurious:
            yield m.then({"spurious": m["spurious"] + 1}, phase="woken")
    elif not m["m0"]:
        yield m.then({"m0": 1}, logs=int(own.phase == "woken"))


def _locked_steps(m, own, kind, name, value, may_be_spurious):
    """These wait for the thread's store buffer to be empty. An attempt that fails skips `value` instructions."""
    now = m[name] if name else 0
    if kind in ("sleep", "yield", "fence"):
        yield m.then()
    elif kind == "store":
        yield m.then({name: value})
    elif kind in ("add", "swap"):
        yield m.then({name: value + now * (kind == "add")}, logs=now)
    elif kind in ("cas", "weak_cas"):
        yield m.then(logs=0) if now else m.then({name: value}, logs=1)
        if kind == "weak_cas" and not now and may_be_spurious:
            yield m.then({"spurious": m["spurious"] + 1}, logs=0)
    elif kind in ("lock", "spin_lock") and not now:
        yield m.then({name: 1})
    elif kind in ("trylock", "timedlock"):
        yield m.then(logs=0, skips=value) if now else m.then({name: 1}, logs=1)
    elif kind in ("unlock", "spin_unlock"):
        yield m.then({name: 0})
    elif (kind == "rdlock" and now >= 0) or (kind == "wrlock" and now == 0):
        yield m.then({name: now + 1 if kind == "rdlock" else -1})
    elif kind == "trywrlock":
        yield m.then(logs=0, skips=value) if now else m.then({name: -1}, logs=1)
    elif kind == "rwunlock":
        yield m.then({name: max(now - 1, 0)})
    elif kind == "post" or (kind == "take" and now):
        yield m.then({name: now + (1 if kind == "post" else -1)})
    elif kind in ("trytake", "timedtake"):
        yield m.then({name: max(now - 1, 0)}, logs=int(now > 0))
    elif kind == "count":
        yield m.then(logs=now)
    elif kind in ("wait", "timedwait"):
        yield from _condition_steps(m, own, kind, name, may_be_spurious)
    elif kind == "signal":
        yield from (m.then(others=woken) for woken in [[one] for one in m.waiting_on(name)] or [[]])
    elif kind == "broadcast":
        yield m.then(others=m.waiting_on(name))
    elif kind == "barrier" and (own.phase == "woken" or not own.phase):  # for two threads
        waiting = m.waiting_on(name)
        yield m.then() if own.phase else m.then(others=waiting) if waiting else m.then(phase=f"in {name}")
    elif kind == "once":
        yield m.then({name: now or m.number + 1}, logs=now or m.number + 1)
    elif kind == "send" and len(now or ()) < QUEUE_LENGTH:
        yield m.then({name: (*(now or ()), value)})
    elif kind == "receive" and now:
        yield m.then({name: now[1:]}, logs=now[0])
    elif kind == "token":  # strtok's next word
        yield m.then({name: now + 1}, logs=now + 1)
    elif kind == "format":  # snprintf
        yield m.then({name: value})
    elif kind == "parse":  # atoi
        yield m.then(logs=now)


def _steps(program, state, weak_memory, spurious):
    for number, code in enumerate(program.threads):
        m = Machine(state, number)
        own = m.threads[number]
        if own.buffer:
            threads = (*state[0][:number], own._replace(buffer=own.buffer[1:]), *state[0][number + 1:])
            yield threads, m.then(own.buffer[:1])[1]
        if own.at == len(code) and not own.buffer:
            yield m.then()  # it prints its log
        elif own.at < len(code):
            kind, name, value = (*code[own.at], None, None)[:3]
            yield from _memory_steps(m, own, kind, name, value, weak_memory)
            if not own.buffer:
                yield from _locked_steps(m, own, kind, name, value, spurious and m["spurious"] < MOST_SPURIOUS)


def outcomes(program, weak_memory=False, spurious=False):
    """Each is DEADLOCK, or the set of the lines that are printed."""
    start = (Thread(),) * len(program.threads), frozenset(item for item in zip(("s0", "s1"), program.units) if item[1])
    seen, pending, found = {start}, [start], set()
    while pending:
        state = pending.pop()
        done = [thread.at > len(code) for thread, code in zip(state[0], program.threads)]
        if all(done[:program.joined]):
            lines = {" ".join(map(str, (f"t{number}", *thread.log)))
                     for number, thread in enumerate(state[0]) if done[number]}
            final = {f"x {dict(state[1]).get('x', 0)}"} if program.joined is None else set()
            found.add(frozenset(lines | final))
        elif not any(_steps(program, state, weak_memory, False)):
            found.add(DEADLOCK)
        following = set(_steps(program, state, weak_memory, spurious)) - seen
        seen |= following
        pending += following
    return found


# ---- The translation ----

PRELUDE = r"""
#define _GNU_SOURCE
#include <fcntl.h>
#include <mqueue.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int x, y, value_of_once;
atomic_int a, b;
pthread_mutex_t m0 = PTHREAD_MUTEX_INITIALIZER, m1 = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t c = PTHREAD_COND_INITIALIZER;
pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
pthread_once_t once = PTHREAD_ONCE_INIT;
pthread_spinlock_t spin;
pthread_barrier_t barrier;
sem_t s0, s1;
mqd_t queue;
char words[] = "0 1 2 3 4 5 6 7 8 9", text[8] = "0";
const struct timespec later = {1735689600 + 100, 0};
_Thread_local int self;

void claim(void) { value_of_once = self + 1; }
int count(sem_t* semaphore) { int value; sem_getvalue(semaphore, &value); return value; }
int receive(void) { char message; mq_receive(queue, &message, 1, NULL); return message; }
void print(unsigned long long log, int length) {
    char line[40] = {'t', '0' + self};
    for (int i = 0; i < length; i++)
        sprintf(line + strlen(line), " %d", (int)(log >> 4 * (length - 1 - i) & 15));
    puts(line);
}
#define LOG(value) (last = (value), log = log << 4 | last, length++, last)
"""

_IN_C = {
    "read": "LOG({0});", "load": "LOG({0});", "write": "{0} = {1};", "store": "{0} = {1};",
    "release": "__atomic_store_n(&{0}, {1}, __ATOMIC_RELEASE);", "await": "while (!{0}) {{}}",
    "add": "LOG(atomic_fetch_add(&{0}, {1}));", "swap": "LOG(__atomic_exchange_n(&{0}, {1}, __ATOMIC_SEQ_CST));",
    "cas": "LOG(__sync_bool_compare_and_swap(&{0}, 0, {1}));",
    "weak_cas": "LOG(atomic_compare_exchange_weak(&{0}, &(int){{0}}, {1}));",
    "fence": '__asm__ volatile("mfence" ::: "memory");', "sleep": "usleep(1000 * {1});", "yield": "sched_yield();",
    "lock": "pthread_mutex_lock(&{0});", "unlock": "pthread_mutex_unlock(&{0});",
    "trylock": "if (!LOG(!pthread_mutex_trylock(&{0}))) goto {skip};",
    "timedlock": "if (!LOG(!pthread_mutex_timedlock(&{0}, &later))) goto {skip};",
    "spin_lock": "pthread_spin_lock(&{0});", "spin_unlock": "pthread_spin_unlock(&{0});",
    "rdlock": "pthread_rwlock_rdlock(&{0});", "wrlock": "pthread_rwlock_wrlock(&{0});",
    "trywrlock": "if (!LOG(!pthread_rwlock_trywrlock(&{0}))) goto {skip};", "rwunlock": "pthread_rwlock_unlock(&{0});",
    "post": "sem_post(&{0});", "take": "sem_wait(&{0});", "trytake": "LOG(!sem_trywait(&{0}));",
    "timedtake": "LOG(!sem_timedwait(&{0}, &later));", "count": "LOG(count(&{0}));",
    "wait": "LOG(x ? 9 : !pthread_cond_wait(&{0}, &m0));",
    "timedwait": "LOG(x ? 9 : !pthread_cond_timedwait(&{0}, &m0, &later));",
    "signal": "pthread_cond_signal(&{0});", "broadcast": "pthread_cond_broadcast(&{0});",
    "barrier": "pthread_barrier_wait(&{0});", "once": "pthread_once(&{0}, claim); LOG(value_of_once);",
    "send": "mq_send({0}, &(char){{{1}}}, 1, 0);", "receive": "LOG(receive());",
    "token": 'LOG(*strtok(NULL, " ") - \'0\');', "format": 'snprintf({0}, sizeof {0}, "%d", {1});',
    "parse": "LOG(atoi({0}));",
}


def _thread_in_c(name, number, code):
    lines = [f"void* {name}(void* unused) {{", "unsigned long long log = 0; int length = 0, last;", f"self = {number};"]
    for at, (kind, *arguments) in enumerate(code):
        skip = f"at{at + 1 + arguments[1]}" if "{skip}" in _IN_C[kind] else ""
        lines.append(f"at{at}: " + _IN_C[kind].format(*arguments, skip=skip))
    return [*lines, f"at{len(code)}: print(log, length);", "return unused;", "}"]


def in_c(programs):
    """One source file. Its argument is the index of the program to run."""
    lines = [PRELUDE]
    for index, program in enumerate(programs):
        names = [f"thread_{index}_{number}" for number in range(len(program.threads))]
        for number, code in enumerate(program.threads):
            lines += _thread_in_c(names[number], number, code)
        uses_queue = any(kind in ("send", "receive") for code in program.threads for kind, *_ in code)
        lines += [f"void program_{index}(void) {{", f"pthread_t threads[{len(names)}];",
                  *(f"sem_init(&s{number}, 0, {units});" for number, units in enumerate(program.units)),
                  *['queue = mq_open("/q", O_CREAT | O_RDWR, 0, '
                    f"&(struct mq_attr){{0, {QUEUE_LENGTH}, 1}});"] * uses_queue,
                  *(f"pthread_create(&threads[{number}], NULL, {name}, NULL);" for number, name in enumerate(names)),
                  *(f"pthread_join(threads[{number}], NULL);" for number in range(len(names))[:program.joined]),
                  *['printf("x %d\\n", x);'] * (program.joined is None), "}"]
    table = ", ".join(f"program_{index}" for index in range(len(programs)))
    return "\n".join([*lines, f"void (*const programs[])(void) = {{{table}}};",
                      "int main(int count, char** arguments) {",
                      "pthread_spin_init(&spin, 0);", "pthread_barrier_init(&barrier, NULL, 2);", 'strtok(words, " ");',
                      "programs[atoi(arguments[1])]();", "}", ""])
