/* A test case for DepQBF, written by satspec. The case is at the end.
 *
 *   cc case.c -lqdpll -o case && ./case
 *
 * It exits with 0 if all is as expected. */
#include <stdio.h>
#include <stdlib.h>

#if __has_include(<qdpll/qdpll.h>)
#include <qdpll/qdpll.h>
#else
#include "qdpll.h"
#endif

#define QBF

static int is_used(int variable);
static int has(const int *list, int lit);

static void *solver_new(int variables) {
  char simple[] = "--dep-man=simple", incremental[] = "--incremental-use";
  QDPLL *solver = qdpll_create();
  qdpll_configure(solver, simple);
  qdpll_configure(solver, incremental);
  if (variables) qdpll_adjust_vars(solver, variables);
  return solver;
}

/* DepQBF takes each variable as an assumption once. */
static int solver_solve(QDPLL *solver, const int *assumptions, int interrupt, int learn) {
  char limit[32];
  (void)learn;
  snprintf(limit, sizeof limit, "--max-dec=%d", interrupt);
  if (interrupt) qdpll_configure(solver, limit);
  for (const int *p = assumptions; *p; p++) {
    const int *first = assumptions;
    while (*first != *p) first++;
    if (first == p) qdpll_assume(solver, *p);
  }
  return qdpll_sat(solver);
}

static int solver_value(QDPLL *solver, int lit) { return qdpll_get_value(solver, abs(lit)) * abs(lit); }

static int solver_failed(QDPLL *solver, int lit) {
  if (!is_used(abs(lit))) return 0;
  LitID *relevant = qdpll_get_relevant_assumptions(solver);
  int failed = has(relevant, lit);
  free(relevant);
  return failed;
}

#define solver_delete qdpll_delete
#define solver_add qdpll_add
#define solver_ready qdpll_reset
