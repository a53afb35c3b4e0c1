/* PicoSAT behind the functions that the worker calls. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <picosat/picosat.h>

/* picosat_push takes the next free variable for itself, so PicoSAT has to hand
 * out the numbers of all others: the caller's variable v is inner[v]. */
typedef struct {
  PicoSAT *solver;
  int *inner, count, room;
  int decision_limit;
} Glue;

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

Glue *ipasir_init(void) {
  Glue *g = calloc(1, sizeof *g);
  g->solver = picosat_init();
  g->decision_limit = -1;
  return g;
}

void ipasir_release(Glue *g) {
  picosat_reset(g->solver);
  free(g->inner);
  free(g);
}

const char *satspec_options(void) {
  return "plain int 0 1 0 free no failed-literal probing\n"
         "phase int 0 3 2 free first phase: true, false, Jeroslow-Wang, random\n"
         "seed int 0 2147483647 0 free for random decisions\n";
}

void satspec_set_option(Glue *g, const char *name, double value) {
  if (!strcmp(name, "plain")) picosat_set_plain(g->solver, (int)value);
  if (!strcmp(name, "phase")) picosat_set_global_default_phase(g->solver, (int)value);
  if (!strcmp(name, "seed")) picosat_set_seed(g->solver, (unsigned)value);
}

void ipasir_add(Glue *g, int32_t lit) { picosat_add(g->solver, lit ? literal(g, lit) : 0); }
void ipasir_assume(Glue *g, int32_t lit) { picosat_assume(g->solver, literal(g, lit)); }
int ipasir_failed(Glue *g, int32_t lit) { return picosat_failed_assumption(g->solver, literal(g, lit)); }
void satspec_push(Glue *g) { picosat_push(g->solver); }
void satspec_pop(Glue *g) { picosat_pop(g->solver); }
void satspec_limit(Glue *g, int effort) { g->decision_limit = effort - 1; }

int ipasir_solve(Glue *g) {
  int answer = picosat_sat(g->solver, g->decision_limit);
  g->decision_limit = -1;
  return answer;
}

int32_t ipasir_val(Glue *g, int32_t lit) {
  return abs(lit) > g->count ? 0 : picosat_deref(g->solver, literal(g, lit)) * lit;
}
