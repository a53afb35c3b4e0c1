/* A test case for DepQBF, written by satspec. The case is at the end.
 *
 *   cc case.c -lqdpll -o case && ./case
 *
 * It exits with 0 if all is as expected. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __has_include(<qdpll/qdpll.h>)
#include <qdpll/qdpll.h>
#else
#include "qdpll.h"
#endif

#define QBF

static int has(const int *list, int lit);

static void *solver_new(int variables, const char *const (*settings)[2]) {
  char simple[] = "--dep-man=simple", incremental[] = "--incremental-use", option[200];
  QDPLL *solver = qdpll_create();
  qdpll_configure(solver, simple);
  qdpll_configure(solver, incremental);
  for (; (*settings)[0]; settings++) {
    const char *name = (*settings)[0], *value = (*settings)[1];
    int is_switch = !strstr(name, "-init") && !strstr(name, "-inc") && !strstr(name, "-value") && !strstr(name, "-max-");
    snprintf(option, sizeof option, is_switch ? "--%s" : "--%s=%s", name, value);
    if (!is_switch || atoi(value)) qdpll_configure(solver, option);
  }
  if (variables) qdpll_adjust_vars(solver, variables);
  return solver;
}

static int solver_solve(QDPLL *solver, int interrupt) {
  char limit[32];
  snprintf(limit, sizeof limit, "--max-dec=%d", interrupt);
  if (interrupt) qdpll_reset_stats(solver), qdpll_configure(solver, limit);
  return qdpll_sat(solver);
}

static int solver_value(QDPLL *solver, int lit) { return qdpll_get_value(solver, abs(lit)) * abs(lit); }

static int solver_failed(QDPLL *solver, int lit) {
  LitID *relevant = qdpll_get_relevant_assumptions(solver);
  int failed = has(relevant, lit);
  free(relevant);
  return failed;
}

#define solver_delete qdpll_delete
#define solver_add qdpll_add
#define solver_assume qdpll_assume
#define solver_push qdpll_push
#define solver_pop qdpll_pop
#define solver_ready qdpll_reset
