/* A program that does what its argument names, after it has added the clause 1. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

void *ipasir_init(void), ipasir_add(void *, int), ipasir_assume(void *, int), encode(void *);
void ipasir_set_terminate(void *, void *, int (*)(void *));
int ipasir_solve(void *), ipasir_val(void *, int), ipasir_failed(void *, int);

static int count_down(void *left) { return --*(int *)left <= 0; }

int main(int argc, char **argv) {
#define IS(way) !strcmp(argv[1], way)
  if (IS("no-files")) setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0});
  if (IS("small-files")) setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 16, 1 << 16});
  if (IS("no-environment")) clearenv();
  void *solver = ipasir_init();
  ipasir_add(solver, 1), ipasir_add(solver, 0);
  if (IS("encode")) encode(solver);
  if (IS("assume")) ipasir_assume(solver, 2);
  if (IS("terminate")) {
    int left = 5;
    ipasir_set_terminate(solver, &left, count_down);
    ipasir_assume(solver, 99);
    printf("%d ", ipasir_solve(solver));
  }
  printf("%d\n", ipasir_solve(solver));
  fflush(stdout);
  if (IS("ask")) {
    for (int lit = 1; lit <= 3; lit++) ipasir_val(solver, lit), ipasir_val(solver, lit);
    ipasir_val(solver, -2);
    ipasir_assume(solver, -1), ipasir_solve(solver), ipasir_failed(solver, -1), ipasir_failed(solver, 4);
  }
  if (IS("abort")) ipasir_val(solver, -1);
  if (IS("ask-late")) ipasir_add(solver, 2), ipasir_val(solver, 1);
  for (int i = 0; IS("small-files") && i < 20000; i++) ipasir_add(solver, 0);
  if (IS("block")) { /* takes the place of the file that satspec writes first */
    char command[5000];
    snprintf(command, sizeof command, "mkdir '%s/staged'", getenv("SATSPEC_RECORD"));
    return system(command);
  }
  return 0;
}
