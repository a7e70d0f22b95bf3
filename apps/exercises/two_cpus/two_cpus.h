#pragma once

/* You provide these. There are two threads, and `self` is the caller's number: 0 or 1. */
void lock(int self);
void unlock(int self);
