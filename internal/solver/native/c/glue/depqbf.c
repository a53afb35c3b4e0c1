/* DepQBF behind the functions that the worker calls. It never calls qdpll_gc,
 * which would change the prefix in ways that the clauses don't imply.
 *
 * DepQBF's assumptions are assignments, so a variable may be assumed only once. The
 * bookkeeping here is for that. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __has_include(<qdpll/qdpll.h>)
#include <qdpll/qdpll.h>
#else
#include "qdpll.h"
#endif

enum { POSITIVE = 1, NEGATIVE = 2, BOTH = 3 };

typedef struct {
  int32_t *items;
  size_t count, room;
} Numbers;

typedef struct {
  QDPLL *solver;
  int solved;          /* qdpll_reset is due before anything changes */
  int limit;           /* of the decisions in the next solve, or 0 */
  Numbers assumed;        /* variables */
  Numbers signs;          /* by variable */
  int32_t clash;       /* a variable assumed both ways, or 0 */
  LitID *relevant;     /* the failed assumptions, once asked for */
} Glue;

static void push_number(Numbers *list, int32_t item) {
  if (list->count == list->room) {
    list->room = 2 * list->room + 16;
    list->items = realloc(list->items, list->room * sizeof *list->items);
    if (!list->items) fputs("out of memory\n", stderr), abort();
  }
  list->items[list->count++] = item;
}

static void configure(Glue *g, char *option) {
  const char *error = qdpll_configure(g->solver, option);
  if (error) fprintf(stderr, "%s: %s\n", option, error), abort();
}

/* Returns the solver, ready for a change. */
static QDPLL *ready(Glue *g) {
  if (g->solved) {
    qdpll_reset(g->solver);
    while (g->assumed.count) g->signs.items[g->assumed.items[--g->assumed.count]] = 0;
    free(g->relevant);
    g->relevant = NULL;
    g->solved = g->clash = 0;
  }
  return g->solver;
}

/* Notes the sign of lit, and reports whether its variable now has both. */
static int sign(Glue *g, int32_t lit) { return (g->signs.items[abs(lit)] |= lit > 0 ? POSITIVE : NEGATIVE) == BOTH; }

/* The library does not tell its version. */
const char *ipasir_signature(void) { return "depqbf"; }

void *ipasir_init(void) {
  char simple[] = "--dep-man=simple", incremental[] = "--incremental-use";
  Glue *g = calloc(1, sizeof *g);
  g->solver = qdpll_create();
  configure(g, simple);
  configure(g, incremental);
  return g;
}

void ipasir_release(void *solver) {
  Glue *g = solver;
  qdpll_delete(ready(g));
  free(g->assumed.items);
  free(g->signs.items);
  free(g);
}

/* The names are those of DepQBF's command. Without learning there are no cores, and the
 * last two switches need no-qbce-dynamic first. */
const char *satspec_options(void) {
  return "traditional-qcdcl int 0 1 0 free learn by resolution from the conflict, not by QPUP\n"
         "long-dist-res int 0 1 0 free long-distance resolution\n"
         "no-lazy-qpup int 0 1 0 free carry out all resolution steps\n"
         "no-qpup-cdcl int 0 1 0 free learn clauses in the traditional way\n"
         "no-qpup-sdcl int 0 1 0 free learn cubes in the traditional way\n"
         "no-pure-literals int 0 1 0 free no pure literals\n"
         "no-unit-mtf int 0 1 0 free no move to front of unit constraints\n"
         "no-res-mtf int 0 1 0 free no move to front of empty constraints\n"
         "no-qbce-dynamic int 0 1 0 free no blocked clause elimination during search\n"
         "qbce-witness-max-occs int 1 1000000 50 free most occurrences for a blocked clause\n"
         "qbce-max-clause-size int 1 1000000 50 free longest blocked clause\n"
         "lclauses-init-size int 1 1000000 nan free initial limit of learnt clauses\n"
         "lcubes-init-size int 1 1000000 nan free initial limit of learnt cubes\n"
         "lclauses-resize-value int 1 1000000 500 free growth of the former\n"
         "lcubes-resize-value int 1 1000000 500 free growth of the latter\n"
         "irestart-dist-init int 1 1000000 100 free initial distance of inner restarts\n"
         "irestart-dist-inc int 1 1000000 10 free its growth\n"
         "orestart-dist-init int 1 1000000 10 free initial distance of outer restarts\n"
         "orestart-dist-inc int 1 1000000 5 free its growth\n"
         "no-cdcl int 0 1 0 fixed learn no clauses\n"
         "no-sdcl int 0 1 0 fixed learn no cubes\n"
         "qbce-preprocessing int 0 1 0 fixed blocked clause elimination before search\n"
         "qbce-inprocessing int 0 1 0 fixed blocked clause elimination at restarts\n";
}

void satspec_set_option(void *solver, const char *name, double value) {
  Glue *g = solver;
  char option[100];
  int is_switch = !strstr(name, "-init") && !strstr(name, "-inc") && !strstr(name, "-value") && !strstr(name, "-max-");
  snprintf(option, sizeof option, is_switch ? "--%s" : "--%s=%.0f", name, value);
  if (!is_switch || value) configure(g, option);
}

/* DepQBF's README recommends this. It also keeps clear of a fault that docs/faults.md
 * lists, and that would end nearly every sequence with frames. */
void satspec_reserve(void *solver, int32_t variable) { qdpll_adjust_vars(ready(solver), variable); }

void ipasir_add(void *solver, int32_t lit) { qdpll_add(ready(solver), lit); }
void satspec_push(void *solver) { qdpll_push(ready(solver)); }
void satspec_pop(void *solver) { qdpll_pop(ready(solver)); }

void satspec_block(void *solver, int level, int quantifier) {
  Glue *g = solver;
  qdpll_new_scope_at_nesting(ready(g), quantifier == 'a' ? QDPLL_QTYPE_FORALL : QDPLL_QTYPE_EXISTS, level);
  qdpll_add(g->solver, 0);
}

void satspec_bind(void *solver, int level, int32_t variable) {
  Glue *g = solver;
  while (g->signs.count <= (size_t)variable) push_number(&g->signs, 0);
  qdpll_add_var_to_scope(ready(g), variable, level);
}

void satspec_limit(void *solver, int effort) { ((Glue *)solver)->limit = effort; }

void ipasir_assume(void *solver, int32_t lit) {
  Glue *g = solver;
  ready(g);
  if (!g->signs.items[abs(lit)]) push_number(&g->assumed, abs(lit));
  if (sign(g, lit)) g->clash = abs(lit);
}

static LitID assumption(Glue *g, int32_t variable) { return g->signs.items[variable] == POSITIVE ? variable : -variable; }

int ipasir_solve(void *solver) {
  Glue *g = solver;
  int limit = g->limit;
  ready(g);
  g->solved = 1;
  g->limit = 0;
  if (g->clash) return QDPLL_RESULT_UNSAT; /* no assignment says this, so DepQBF can't be asked */
  if (limit) {
    char option[32];
    qdpll_reset_stats(g->solver); /* the limit is on the decisions since then */
    snprintf(option, sizeof option, "--max-dec=%d", limit);
    configure(g, option);
  }
  for (size_t i = 0; i < g->assumed.count; i++) qdpll_assume(g->solver, assumption(g, g->assumed.items[i]));
  return qdpll_sat(g->solver);
}

int32_t ipasir_val(void *solver, int32_t lit) { return qdpll_get_value(((Glue *)solver)->solver, abs(lit)) * abs(lit); }

int ipasir_failed(void *solver, int32_t lit) {
  Glue *g = solver;
  if (g->clash) return abs(lit) == g->clash;
  if (!g->relevant) g->relevant = qdpll_get_relevant_assumptions(g->solver);
  for (LitID *p = g->relevant; *p; p++)
    if (*p == lit) return 1;
  return 0;
}
