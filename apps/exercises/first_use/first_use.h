#pragma once

struct table {
    int entries[4];
};

/* The check provides this. It is slow, may block, and returns null if it fails. */
const struct table* load_table(void);

/* You provide this. */
const struct table* get_table(void);
