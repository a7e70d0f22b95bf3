"""Says in plain words what the compiler and the linker found."""

import re

# Why some well-known calls are missing. Each pattern matches a whole name.
ABSENCES = {
    r"_?(v?fork|exec[lv]p?e?|wait|waitpid|waitid|wait[34]"
    r"|setpgid|setsid|daemon|clone|system|popen|pclose|posix_spawnp?)(_r)?":
        "Tharsis runs one process, so use threads in place of processes",
    r"mprotect|shm_open|shm_unlink|shm(get|at|dt|ctl)|ftok":
        "all threads share all memory, so use a global variable or malloc",
    r"sem(get|op|timedop|ctl)|msg(get|snd|rcv|ctl)":
        "System V's IPC is not here, so use <semaphore.h> or <mqueue.h>",
    r"_?(link|symlink|mkfifo|mknod)(at)?(_r)?": "a program can make only files, folders and, with pipe(), pipes",
    r"flock": "there is one process, so use a mutex",
    r"dl(open|sym|close|error)": "a program is linked whole, so name the library's source files with its own",
    r"socket(pair)?|bind|listen|accept4?|connect|shutdown|(send|recv)(to|from|msg)?|[gs]etsockopt|get(sock|peer)name"
    r"|(get|free)addrinfo|getnameinfo|gai_strerror|get(host|serv|proto)by\w+|h_errno|herror|hstrerror|inet_\w+"
    r"|(get|free)ifaddrs|if_nametoindex":
        "there is no network",
    r"epoll_\w+": "Linux's epoll is not here, so use poll or select",
    r"sendfile": "use read and write",
}

_DEFINED_TWICE = re.compile(r"([^/\n:]+:\d+):(?:\(.*?\):)? multiple definition of `(.*?)'; "
                            r".*?([^/\n:]+:\d+):(?:\(.*?\):)? first defined here")


def reason_for_absence(name: str) -> str | None:
    """Why there is no such call, if it is a well-known one."""
    return next((why for pattern, why in ABSENCES.items() if re.fullmatch(pattern, name)), None)


def _place(linker_output: str, name: str) -> str:
    found = re.search(rf"([^/\n:]+:\d+):(?:\(.*?\):)? undefined reference to `{re.escape(name)}'", linker_output)
    return f" at {found[1]}" if found else ""


def explain_link_failure(linker_output: str) -> str:
    """A line for each missing name, or else the linker's own words."""
    if "multiple definition of `main'" in linker_output:
        places = re.findall(r"([^/\n:]+):\d+:(?:\(.*?\):)? (?:multiple definition of `main'|first defined here)",
                            linker_output)
        where = f" (in {' and '.join(sorted(set(places)))})" if places else ""
        return f"there is more than one main function{where}. Name the files of one program."
    if twice := _DEFINED_TWICE.search(linker_output):
        second, name, first = twice.groups()
        return (f"{name} is defined twice, at {first} and at {second}. Define it in one source file, and declare it "
                "`extern` in the others. For a variable of C, -fcommon merges the two, as GCC did before version 10.")
    lines = []
    for name in dict.fromkeys(re.findall(r"undefined reference to `(.*?)'$", linker_output, re.M)):
        reason = reason_for_absence(name)
        if name == "main":
            lines.append("the program has no main function")
        elif reason:
            lines.append(f"{name} is used{_place(linker_output, name)}, but is not available: {reason}")
        else:
            lines.append(f"{name} is used{_place(linker_output, name)}, but is defined neither by the program "
                         "nor by Tharsis")
    return "\ntharsis: ".join(lines) or f"the program did not link\n{linker_output.rstrip()}"
