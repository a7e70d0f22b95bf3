"""What is changed in newlib's source before it is built.

Each change is a pattern and not a patch, because Debian's releases have different versions of newlib. A pattern
that a later version no longer needs finds nothing. tests/library/ checks the results.
"""

import re
from pathlib import Path
from typing import NamedTuple


class Correction(NamedTuple):
    """A regular expression, and what takes its place in the files that a glob matches."""

    files: str
    old: str
    new: str


_PRINTF = "libc/stdio/vf*printf.c"

# What perror prints on Linux, where newlib's words would mislead. Its EAGAIN is "No more processes".
_ERROR_TEXTS = {
    "EAGAIN": "Resource temporarily unavailable",
    "EBADF": "Bad file descriptor",
    "ECHILD": "No child processes",
    "EDEADLK": "Resource deadlock avoided",
    "EDOM": "Numerical argument out of domain",
    "EIO": "Input/output error",
    "EMFILE": "Too many open files",
    "ENAMETOOLONG": "File name too long",
    "ENOMEM": "Cannot allocate memory",
    "ENOTSUP": "Operation not supported",
    "ENOTTY": "Inappropriate ioctl for device",
    "EOWNERDEAD": "Owner died",
    "EPERM": "Operation not permitted",
    "ERANGE": "Numerical result out of range",
}

CORRECTIONS = [
    # Programs are compiled with these macros, and the headers must describe the same library with them and without.
    Correction("libc/include/**/*.h", r"\b__(linux|unix)__\b", r"__newlib_for_\1__"),
    # libposix/math/ has the functions of long doubles.
    Correction("libc/include/math.h", r"#if defined \(_LDBL_EQ_DBL\) \|\| defined \(__CYGWIN__\)", "#if 1"),
    # To print to an unbuffered stream, printf makes a buffered copy of it. The stream must stay locked meanwhile,
    # and then the copy needs no lock.
    Correction(_PRINTF, r"(_newlib_flockfile_exit \(fp\);)\s*return \((__sbw?printf \(data, fp, fmt0, ap\))\);",
               r"ret = \2; \1 return ret;"),
    Correction(_PRINTF, r"(fake\._flags2 = fp->_flags2);", r"\1 | __SNLK;"),
    Correction(_PRINTF, r"__lock_(init|close)_recursive \(fake\._lock\);", ""),
    # Flags and a width may follow an argument's number, as in %1$-8s.
    Correction(_PRINTF, r"(/\* WDIG +\*/ +\{ DONE, +DONE, +)WIDTH,", r"\1SFLAG,"),
    # The conversion of long doubles is slow, and stops at 42 digits. That of doubles is exact.
    Correction(_PRINTF, r"# +define _DTOA_R _ldtoa_r",
               "extern char *_dtoa_r (struct _reent *, double, int, int, int *, int *, char **);\n"
               "#define _DTOA_R(state, value, ...) ((double) (value) == (value) \\\\\n"
               "    ? _dtoa_r (state, value, __VA_ARGS__) : _ldtoa_r (state, value, __VA_ARGS__))"),
    # There are no tables of collation, so a range such as [a-z] goes by the characters' codes.
    Correction("libc/posix/*.c", r"\(__collate_load_error\b", "(1"),
    # The CPU has instructions for these. newlib finds a square root bit by bit.
    Correction("libm/math/e_sqrt.c", r"(double x;\s+#endif\s+\{)",
               r'\1 __asm__ ("sqrtsd %0, %0" : "+x" (x)); return x;'),
    Correction("libm/math/ef_sqrt.c", r"(float x;\s+#endif\s+\{)",
               r'\1 __asm__ ("sqrtss %0, %0" : "+x" (x)); return x;'),
    Correction("libm/math/e*_rem_pio2.c", r"\bfabsf?\(", r"__builtin_\g<0>"),
    *(Correction("libc/string/strerror.c", rf'(case {name}:\s+error = )".*"', rf'\1"{text}"')
      for name, text in _ERROR_TEXTS.items()),
    Correction("libc/string/strerror.c", r'error = "";', 'error = "Unknown error";'),
]


def apply(newlib: Path) -> None:
    """Changes an unpacked copy."""
    for files, old, new in CORRECTIONS:
        for file in newlib.glob(files):
            text, count = re.subn(old, new, file.read_text("latin-1"))
            if count:
                file.write_text(text, "latin-1")
