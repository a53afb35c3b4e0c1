/* PicoSAT behind the functions that the worker calls. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __has_include(<picosat/picosat.h>)
#include <picosat/picosat.h>
#else
#include "picosat.h"
#endif

/* picosat_push takes the next free variable for itself, so PicoSAT has to hand
 * out the numbers of all others: the caller's variable v is inner[v]. */
typedef struct {
  PicoSAT *solver;
  int *inner, count, room;
  int decision_limit;
} Glue;

static PicoSAT *pico(Glue *g) { return g->solver; }

static int literal(Glue *g, int32_t lit) {
  int variable = abs(lit);
  if (variable >= g->room) {
    g->room = 2 * variable;
    g->inner = realloc(g->inner, (size_t)g->room * sizeof *g->inner);
    if (!g->inner) fputs("out of memory\n", stderr), abort();
  }
  while (g->count < variable) g->inner[++g->count] = picosat_inc_max_var(g->solver);
  return lit < 0 ? -g->inner[variable] : g->inner[variable];
}

const char *ipasir_signature(void) {
  static char name[64];
  snprintf(name, sizeof name, "picosat-%s", picosat_version());
  return name;
}

void *ipasir_init(void) {
  Glue *g = calloc(1, sizeof *g);
  g->solver = picosat_init();
  g->decision_limit = -1;
  return g;
}

void ipasir_release(void *solver) {
  Glue *g = solver;
  picosat_reset(g->solver);
  free(g->inner);
  free(g);
}

const char *satspec_options(void) {
  return "plain int 0 1 0 free no failed-literal probing\n"
         "phase int 0 3 2 free first phase: true, false, Jeroslow-Wang, random\n"
         "seed int 0 2147483647 0 free for random decisions\n";
}

void satspec_set_option(void *solver, const char *name, double value) {
  Glue *g = solver;
  if (!strcmp(name, "plain")) picosat_set_plain(g->solver, (int)value);
  if (!strcmp(name, "phase")) picosat_set_global_default_phase(g->solver, (int)value);
  if (!strcmp(name, "seed")) picosat_set_seed(g->solver, (unsigned)value);
}

/* PicoSAT aborts once it has more clauses than the last argument. Without a push, it keeps the caller's numbers. */
int satspec_trace_proof(void *solver, const char *format, FILE *file) {
  if (strcmp(format, "drat")) return 0;
  picosat_set_incremental_rup_file(pico(solver), file, 1 << 30, 1 << 30);
  return 1;
}

void ipasir_add(void *solver, int32_t lit) { picosat_add(pico(solver), lit ? literal(solver, lit) : 0); }
void ipasir_assume(void *solver, int32_t lit) { picosat_assume(pico(solver), literal(solver, lit)); }
int ipasir_failed(void *solver, int32_t lit) { return picosat_failed_assumption(pico(solver), literal(solver, lit)); }
void satspec_push(void *solver) { picosat_push(pico(solver)); }
void satspec_pop(void *solver) { picosat_pop(pico(solver)); }
void satspec_limit(void *solver, int effort) { ((Glue *)solver)->decision_limit = effort - 1; }

int ipasir_solve(void *solver) {
  Glue *g = solver;
  int answer = picosat_sat(g->solver, g->decision_limit);
  g->decision_limit = -1;
  return answer;
}

int32_t ipasir_val(void *solver, int32_t lit) {
  Glue *g = solver;
  return abs(lit) > g->count ? 0 : picosat_deref(g->solver, literal(g, lit)) * lit;
}

int satspec_set_limit(void *solver, const char *name, int value) {
  if (strcmp(name, "decisions")) return 0;
  ((Glue *)solver)->decision_limit = value;
  return 1;
}

/* picosat_simplify may only follow a solve. One without a decision also uses up the assumptions. */
int satspec_simplify(void *solver, int rounds) {
  ((Glue *)solver)->decision_limit = 0;
  int answer = ipasir_solve(solver);
  if (!answer && rounds) picosat_simplify(pico(solver));
  return answer;
}

int satspec_fixed(void *solver, int32_t lit) { return abs(lit) > ((Glue *)solver)->count ? 0 : picosat_deref_toplevel(pico(solver), literal(solver, lit)); }
void satspec_phase(void *solver, int32_t lit) { picosat_set_default_phase_lit(pico(solver), literal(solver, lit), 1); }
void satspec_unphase(void *solver, int32_t lit) { picosat_set_default_phase_lit(pico(solver), literal(solver, lit), 0); }
