#pragma once

enum { HISTORY_SIZE = 4 };

/* You provide these. */
void history_add(const char* line);
const char* history_line(int age);
void history_clear(void);
