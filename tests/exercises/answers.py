"""What is expected of each starting file, and wrong and right answers, as changes to the solutions."""

STARTS = {
    "first_use": "two loads overlap",
    "bank": r"deadlock: ",
    "barrier": r"wrong: a thread left round 2",
    "channel": r"every waiting receiver away\nwrong: thread 1 of 4 is still asleep",
    "history": r"history\.c:33",
    "two_cpus": r"on two CPUs.*wrong: .* inside",
    "rover": "wrong: sense took",
    "periodic": r"wrong: with a period of 10 ms, job 2 started at 10\.[34]",
    "task_set": r"wrong: (brake|sensor) took",
    "shortest_job": r"the order was CADB, and not ABCD",
    "event_flags": r"wrong: the waiter should be waiting, but it timed out",
    "feedback_queue": r"were B24 A24, and",
}

# The exercise and the mistake: what the check says, and then patterns in the solution with their replacements.
MISTAKES = {
    "shortest_job-longest_first": ("the order was DCBA", "INT_MAX - milliseconds", "milliseconds"),
    "shortest_job-small_estimates_only": ("may be large", "INT_MAX - milliseconds", "1000 - milliseconds"),
    "shortest_job-reciprocal": ("may be large", "INT_MAX - milliseconds", "1000000 / milliseconds"),
    "shortest_job-accepts_zero": ("an estimate of 0 was accepted", "<= 0", "< 0"),
    "shortest_job-never_accepts": ("never answered", r"posix_appsched_actions_addaccept\(actions, thread\);", ""),
    "shortest_job-forgets_sleepers": (
        "has left follow.* suspended", r"posix_appsched_actions_addactivate\(actions, thread\);", ""),
    "shortest_job-wakes_with_the_first_estimate": (
        "lasts through a sleep", r"posix_appsched_actions_addactivate\(actions, thread\);",
        "struct estimate first; size_t size; pthread_getappschedparam(thread, &first, &size);"
        "posix_appsched_actions_addactivateurg(actions, thread, urgency_for(first.milliseconds));"),
    "shortest_job-takes_an_estimate_of_zero": ("changes nothing", "code > 0", "code >= 0"),
    "first_use-double_checked_locking": (
        "data race", r"(    pthread_mutex_lock)", r"if (table) return table;\n\1"),
    "first_use-locked_after_a_failure": (
        "still locked", r"(    pthread_mutex_unlock)", r"if (!result) return 0;\1"),
    "first_use-read_after_unlocking": (
        "data race|its caller's load had failed", "return result;", "(void)result; return table;"),
    "first_use-once_only": (
        "tries again\nwrong", r"if \(!table\)", "static int tried; if (!tried++)"),
    "first_use-tries_again_itself": ("not to try again", r"table = load_table\(\);", r"\g<0> if (!table) \g<0>"),
    "first_use-unlocks_for_the_load": (
        "two loads overlap", r"table = load_table\(\);",
        r"{ pthread_mutex_unlock(&mutex); \g<0> pthread_mutex_lock(&mutex); }"),
    "first_use-waiters_share_a_failure": (
        "no load of its caller's had failed", r"pthread_mutex_lock\(&mutex\);\s+if \(!table\)",
        r"if (pthread_mutex_trylock(&mutex)) pthread_mutex_lock(&mutex); else if (!table)"),
    "first_use-loads_at_start": (
        "before anybody has asked", r"\Z",
        "__attribute__((constructor)) static void start(void) { table = load_table(); }"),
    "first_use-spin_lock": (
        "keeps the CPU busy", r"pthread_mutex_lock\(&mutex\);",
        "static int held; while (__atomic_exchange_n(&held, 1, __ATOMIC_SEQ_CST)) sched_yield();",
        r"pthread_mutex_unlock\(&mutex\);", "__atomic_store_n(&held, 0, __ATOMIC_SEQ_CST);"),
    "bank-one_lock_around_the_locking": (
        "carol cannot pay dave", r"pthread_mutex_lock\(&first.*?second->mutex\);",
        r"static pthread_mutex_t all; pthread_mutex_lock(&all); \g<0> pthread_mutex_unlock(&all);"),
    "bank-balance_tested_before_locking": (
        "data race|overdrawn", r"if \(from->balance < amount\)", "if (0)",
        r"from == to", "from == to || from->balance < amount"),
    "bank-retries_without_sleeping": (
        "is in use\nwrong: a thread keeps the CPU busy", r"from->number < to->number", "true",
        r"pthread_mutex_lock\(&second->mutex\);",
        "while (pthread_mutex_trylock(&to->mutex)) {"
        "pthread_mutex_unlock(&from->mutex); sched_yield(); pthread_mutex_lock(&from->mutex); }"),
    "bank-to_itself": ("to itself is refused\n.*deadlock", r"from == to", "0"),
    "bank-ledger_before_the_move": (
        "did not see the new balances", r"(from->balance -= .*?)(write_ledger\(from, to\);)", r"\2 \1"),
    "bank-ledger_in_locking_order": (
        "wrong way round", r"write_ledger\(from, to\);", "", r"bool moved = .*?;",
        r"\g<0> if (moved) write_ledger(first, second);"),
    "bank-payer_unlocked_before_the_ledger": (
        "mutex was free|data race", r"write_ledger\(from, to\);", r"pthread_mutex_unlock(&from->mutex); \g<0>",
        r"pthread_mutex_unlock\(&second.*?first->mutex\);",
        "if (!moved) pthread_mutex_unlock(&from->mutex); pthread_mutex_unlock(&to->mutex);"),
    "bank-unlocks_what_it_never_locked": (
        "FAILED.*to itself is refused: main unlocks", r"from == to\)\s+return false;",
        "from == to) return pthread_mutex_unlock(&to->mutex) < 0;"),
    "bank-cannot_empty_an_account": ("100 was not moved", "balance < amount", "balance <= amount"),
    "barrier-pthread_barrier": (
        "it calls pthread_barrier_wait", r".+",
        "#include <pthread.h>\nstatic pthread_barrier_t b; void barrier_wait(void) { pthread_barrier_wait(&b); }"
        "void barrier_init(int n) { b = (pthread_barrier_t){0}; pthread_barrier_init(&b, 0, n); }"),
    "barrier-at_most_16": ("may be large.*stuck", "i < size;", "i < size && i < 16;"),
    "barrier-naps_for_the_slow": (
        "are stuck", r"pass_together\(&way_out\);", "int usleep(unsigned long); usleep(100);"),
    "barrier-one_gate": ("wrong: a thread left round", r"pass_together\(&way_out\);", ""),
    "barrier-unguarded_count": ("data race|left round|deadlock", r"sem_(wait|post)\(&guard\);", ""),
    "barrier-a_gate_for_each_round": (
        "FAILED.*any number of rounds", "entrance, way_out;", "gates[1000]; static _Thread_local int rounds;",
        r"sem_init\(&entrance.*?way_out, 0, 0\);", "for (int i = 0; i < 1000; i++) sem_init(&gates[i], 0, 0);",
        r"pass_together\(&entrance.*way_out\);", "pass_together(&gates[rounds++]);"),
    "channel-close_signals_for_each_slot": (
        "thread 3 of 4", r"pthread_cond_broadcast", "for (int i = 0; i < CAPACITY; i++) pthread_cond_signal"),
    "channel-receiver_waits_under_if": ("found a failing schedule", r"while (\(channel->count == 0)", r"if \1"),
    "channel-sender_waits_under_if": ("found a failing schedule", r"while (\(channel->count == CAP)", r"if \1"),
    "channel-close_signals": ("thread 2 of 4 is still asleep", "cond_broadcast", "cond_signal"),
    "channel-close_without_the_mutex": (
        "found a failing schedule", r"(pthread_mutex_lock\S+)\s+(channel->closed = true;)", r"\2 \1"),
    "channel-close_drops_items": ("item 1 was not delivered", r"count > 0", "count > 0 && !channel->closed"),
    "channel-closed_is_tested_apart": (
        "later there was an item", r"(bool channel_send.*?\{)(.*?)(while.*?)bool sent = !channel->closed;",
        r"\1\2 bool sent = !channel->closed; pthread_mutex_unlock(&channel->mutex);\2"
        r"if (channel->count == CAPACITY) { \3 sent = !channel->closed; }"),
    "channel-one_condition": ("Did its wake-up go to a sender", "not_full", "not_empty"),
    "channel-zero_means_nothing": ("item 0 was not delivered", "return received;", "return received && *item;"),
    "channel-close_toggles": ("closed twice.*it took an item", "closed = true", "closed = !channel->closed"),
    "channel-wakes_only_when_it_was_empty": (
        "wake two receivers\nwrong", r"pthread_cond_signal\(&channel->not_empty", r"if (channel->count == 1) \g<0>"),
    "history-moves_one_too_many": (r"oldest line goes.*history\.c:\d+", "i < count; i", "i <= count; i"),
    "history-frees_before_copying": (
        r"can be repeated.*history\.c:\d+", r"(char\* copy.*?line\);\s+)(if \(count.*?;)", r"\2 \1"),
    "history-never_frees": ("bytes are still allocated", r"free\(lines\[0\]\);", ""),
    "history-clear_only_counts": ("bytes are still allocated", r"while \(count > 0\).*?;", "count = 0;"),
    "history-big_enough_surely": ("FAILED.*very long", r"strlen\(line\) \+ 1", "65536"),
    "history-spares_a_repeated_line": (
        "bytes are still allocated", r"if \(count == HISTORY_SIZE\)",
        r"\g<0> { if (line == lines[0]) lines[0] = NULL; } \g<0>"),
    "history-keeps_the_pointer": (
        "is the caller's buffer", r"char\* copy.*?line\);\s+if", "char* copy = (char*)line; if"),
    "two_cpus-release_and_acquire": (
        "on two CPUs.*wrong: .* inside", r"(wants\[self\]|giving_way) = (\w+);",
        r"atomic_store_explicit(&\1, \2, memory_order_release);"),
    "two_cpus-fence_between_the_stores": (
        "on two CPUs.*wrong: .* inside", "atomic_(bool|int)", r"volatile \1", r"\] = true;",
        r"\g<0> atomic_thread_fence(memory_order_seq_cst);"),
    "two_cpus-compiler_barrier": (
        "on two CPUs.*wrong: .* inside", "atomic_(bool|int)", r"volatile \1", " = self;",
        r"\g<0> atomic_signal_fence(memory_order_seq_cst);"),
    "two_cpus-sfence": (
        "on two CPUs.*it has assembly code", "atomic_(bool|int)", r"volatile \1", " = self;",
        r'\g<0> __asm__ volatile("sfence" ::: "memory");'),
    "two_cpus-naps_in_place_of_a_fence": (
        "it calls usleep", "atomic_(bool|int)", r"volatile \1", " = self;",
        r"\g<0> int usleep(unsigned long); usleep(1);"),
    "two_cpus-test_and_set": (
        "thread 1 is still waiting", r"void lock.*",
        "void lock(int self) { while (atomic_exchange(wants, 1)) {} } void unlock(int self) { wants[0] = 0; }"),
    "two_cpus-strict_alternation": (
        "waits for ever, though nobody is inside", r"void lock.*",
        "void lock(int self) { while (giving_way != self) {} } void unlock(int self) { giving_way = !self; }"),
    "two_cpus-stores_swapped": (
        "FAILED.*on one CPU", r"(wants\[self\] = true;)\s+(giving_way = self;)", r"\2 \1"),
    "two_cpus-nobody_gives_way": ("again at once: a thread waits for ever", " && giving_way == self", ""),
    "two_cpus-a_mutex": (
        "it calls pthread_mutex_lock", r"void lock.*",
        "#include <pthread.h>\nstatic pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;"
        "void lock(int self) { pthread_mutex_lock(&m); } void unlock(int self) { pthread_mutex_unlock(&m); }"),
    "rover-no_protocol": ("just after\nwrong: sense took", "PRIO_INHERIT", "PRIO_NONE"),
    "rover-rate_monotonic": ("wrong: sense took", r"\[STEER\] = 20", "[STEER] = 40"),
    "rover-long_critical_section": (
        "wrong: (sense|steer) took", r"copy_map.*?;", "find_route(shared_map);", r"find_route\(spare_map\);", ""),
    "rover-no_mutex": ("changed while it was being read", r"pthread_mutex_(un)?lock\(&map_mutex\);", ""),
    "rover-steers_under_the_mutex": (
        "wrong: sense took", r"turn_wheels\(\);",
        r"pthread_mutex_lock(&map_mutex); \g<0> pthread_mutex_unlock(&map_mutex);"),
    "rover-never_copies": ("this job had not made", r"copy_map.*?;", ""),
    "rover-skips_when_busy": (
        "did not do what it must", r"(sense_job\(void\) \{).*?;", r"\1 if (pthread_mutex_trylock(&map_mutex)) return;"),
    "periodic-whole_milliseconds": ("of milliseconds\nwrong", r"\* 1000LL", "/ 1000 * 1000000LL"),
    "periodic-sleeps_again_once": (
        "start a job early\nwrong", r"while \((clock_nanosleep.*?\)) == EINTR\)\s+continue;", r"if (\1) \1;"),
    "periodic-period_overflows": ("may be long\nwrong", r"\* 1000LL", "* 1000"),
    "periodic-microseconds_in_a_long": (
        "FAILED.*for hours", r"return time.tv_sec.*?;",
        "return (unsigned long)(time.tv_sec * 1000000 + time.tv_nsec / 1000) * 1000LL;"),
    "periodic-skips_one_too_many": (
        "are skipped\nwrong", r"\(nanoseconds_now\(\) - release\)", "(nanoseconds_now() - release + period / 4)"),
    "periodic-relative_sleep": (
        "on the way to sleep does not delay the next job\nwrong",
        r"struct timespec time = \{", r"long long left = release - nanoseconds_now(); \g<0>",
        r"release ([/%]) second", r"left \1 second", r"TIMER_ABSTIME, &time, NULL", "0, &time, &time"),
    "periodic-catches_up": ("are skipped\nwrong", r"release \+= .*?;", "release += period;"),
    "periodic-ignores_signals": ("start a job early\nwrong", r"== EINTR", "== -1"),
    "periodic-calendar_clock": ("moves no release\nwrong", "CLOCK_MONOTONIC", "CLOCK_REALTIME"),
    "task_set-inheritance": ("wrong: sensor took", "PRIO_PROTECT", "PRIO_INHERIT"),
    "task_set-ceiling_too_high": ("wrong: brake took", "bus_ceiling = 30", "bus_ceiling = 40"),
    "task_set-blocking_forgotten": ("12 ms is too low for display", r"\] = 16", "] = 12"),
    "task_set-equal_priorities": ("wrong: brake took", r"\[BRAKE\] = 40", "[BRAKE] = 30"),
    "event_flags-request_left_in_the_list": ("take its Request out of the list", r"requests_\.remove\(request\);", ""),
    "event_flags-request_left_after_a_timeout": (
        "take its Request out of the list", r"requests_\.remove", r"if (result != WaitResult::timed_out) \g<0>"),
    "event_flags-no_deadline": ("its time runs out|nobody can take flags", r"semaphore, deadline", "semaphore"),
    "event_flags-serves_only_one": (
        "before any of them runs\nwrong", r"waiters_\.wake\(critical, \*waiter\);", r"{ \g<0> next = nullptr; }"),
    "event_flags-no_reschedule": ("before set.. returns\nwrong", r"scheduler::reschedule\(critical\);", ""),
    "event_flags-reschedules_in_the_loop": (
        "medium ran early", r"waiters_\.wake(\(.*?;)", r"{ waiters_.wake_and_reschedule\1 break; }"),
    "event_flags-order_of_arrival": (
        "raised should have been served", r"for \(Thread\* waiter.*?waiter = next;\s+\}",
        "for (Request& r : requests_) if (r.thread->waiting_in && take(r.wanted)) waiters_.wake(critical, *r.thread);"),
    "feedback_queue-head_of_the_level": ("at each level\nwrong", r"scheduler::move_to_tail.*?;", ""),
    "feedback_queue-no_turns_at_the_bottom": (
        "at each level\nwrong", r"enter\(critical, level_ \+ 1.*?;",
        "if (level_ + 1 < level_count) enter(critical, level_ + 1);"
        "else scheduler::move_to_tail(critical, thread_);"),
    "feedback_queue-no_boost_at_the_top": (
        "49 ms.\nwrong", r"    enter\(critical, 0\);", r"if (level_ > 0 || !allotment_timer_.armed()) \g<0>"),
    "feedback_queue-timer_left_armed": ("leaves no timer armed", r"boost_timer_\.cancel.*?;", ""),
    "feedback_queue-boost_by_cpu_time": ("middle level.\nwrong", r"monotonic_clock\.", "thread_.cpu_clock."),
    "feedback_queue-sets_the_effective_priority": (
        "less urgent than h.\nwrong", r"policy::set_priority.*?;",
        "thread_.base.priority = levels[level].priority;"
        "scheduler::set_effective_urgency(critical, thread_, thread_.base);"),
}

# Right answers that are not ours, in the same form.
ALTERNATIVES = {
    "shortest_job-counts_down_from_the_top": ("INT_MAX - milliseconds", "-(posix_appsched_urgency_t)milliseconds"),
    "first_use-atomic_fast_path": (
        r"table\* table;", "table* _Atomic table;", r"(    pthread_mutex_lock)", r"if (table) return table;\n\1"),
    "first_use-condition": (
        r"if \(!table\)\s+table = load_table\(\);",
        "static int busy; static pthread_cond_t idle = PTHREAD_COND_INITIALIZER;"
        "while (busy) pthread_cond_wait(&idle, &mutex);"
        "if (!table) { busy = 1; pthread_mutex_unlock(&mutex); const struct table* loaded = load_table();"
        "pthread_mutex_lock(&mutex); table = loaded; busy = 0; pthread_cond_broadcast(&idle); }"),
    "periodic-globals_called_read_and_write": (r"\Z", "int counts[2], read, write;"),
    "periodic-steps_to_the_next_release": (
        r"release \+= .*?;", "do release += period; while (release <= nanoseconds_now());"),
    "bank-ordered_by_address": (r"from->number < to->number", "from > to"),
    "barrier-gates_in_alternation": (
        r"pass_together\(&entrance\);\s+pass_together\(&way_out\);",
        "static _Thread_local int round; pass_together(round++ % 2 ? &entrance : &way_out);"),
    "channel-always_broadcasts": ("cond_signal", "cond_broadcast"),
    "history-strdup": (r"malloc\(strlen.*?strcpy.*?;", "strdup(line);"),
    "two_cpus-one_fence": (
        "atomic_(bool|int)", r"volatile \1", " = self;", r"\g<0> atomic_thread_fence(memory_order_seq_cst);"),
    "two_cpus-dekker": (
        r"void lock.*",
        "void lock(int self) { wants[self] = true; while (wants[!self]) if (giving_way == self) {"
        "wants[self] = false; while (giving_way == self) {} wants[self] = true; } }"
        "void unlock(int self) { giving_way = self; wants[self] = false; }"),
    "rover-ceiling": ("PRIO_INHERIT", "PRIO_PROTECT); pthread_mutexattr_setprioceiling(&attributes, 30"),
    "task_set-other_numbers": (r"\[BRAKE\] = 40", "[BRAKE] = 80", r"ceiling = 30", "ceiling = 79"),
    "event_flags-begins_again_after_each_waiter": (
        r"waiters_\.wake\(critical, \*waiter\);", r"{ \g<0> next = waiters_.first(); }"),
    "feedback_queue-absolute_boosts": (
        r"\{ on_boost\(critical\); \}", "{ origin = uptime(); on_boost(critical); }",
        r"namespace kernel \{", r"\g<0> static Duration origin;",
        r"monotonic_clock\.after\(critical, boost_period\)", "{&monotonic_clock, origin = origin + boost_period}"),
}
