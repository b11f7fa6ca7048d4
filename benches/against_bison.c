// The end of bison's program in against_bison.py. It reads inputs that each end in 0, and prints
// the nanoseconds of its best round and the actions of one.

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 20, MOST_TOKENS = 1 << 24 };

static unsigned short tokens[MOST_TOKENS], *next;

static int yylex(void) { return *next++; }

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

int main(void) {
    unsigned short *end = tokens;
    while (end < tokens + MOST_TOKENS && scanf("%hu", end) == 1) end++;
    double best = 1e18;
    for (int round = 0; round < ROUNDS; round++) {
        double start = now();
        for (count = 0, next = tokens; next < end;) {
            if (yyparse() != 0) return EXIT_FAILURE;
        }
        double taken = now() - start;
        if (taken < best) best = taken;
    }
    printf("%.0f %ld\n", best, count);
}
