#pragma once

enum { SENSE, STEER, PLAN, TASKS };

/* drive.c provides these. A map must not change while a call is reading it. */
struct map;
extern struct map* const shared_map;
extern struct map* const spare_map;                    /* for whatever you like */
void update_map(struct map* map);                      /* 1 ms */
void turn_wheels(void);                                /* 4 ms */
void copy_map(struct map* to, const struct map* from); /* 2 ms */
void find_route(const struct map* map);                /* 12 ms */

/* You provide these. set_up() is called once, before any job. */
extern const int priorities[TASKS]; /* from 1 to 80; higher is more urgent */
void set_up(void);
void sense_job(void);
void steer_job(void);
void plan_job(void);
