/* A test case for PicoSAT, written by satspec. The case is at the end.
 *
 *   cc case.c -lpicosat -o case && ./case
 *
 * It exits with 0 if all is as expected. */
#include <stdlib.h>
#include <string.h>

#if __has_include(<picosat/picosat.h>)
#include <picosat/picosat.h>
#else
#include "picosat.h"
#endif

/* picosat_push takes the next free variable for itself, so PicoSAT has to hand out the
 * numbers of all others: the case's variable v is inner[v]. */
typedef struct {
  PicoSAT *pico;
  int *inner, count;
} Solver;

static int literal(Solver *s, int lit) {
  if (abs(lit) > s->count && !(s->inner = realloc(s->inner, (abs(lit) + 1) * sizeof(int)))) abort();
  while (s->count < abs(lit)) s->inner[++s->count] = picosat_inc_max_var(s->pico);
  return lit < 0 ? -s->inner[-lit] : lit ? s->inner[lit] : 0;
}

static void *solver_new(int variables, const char *const (*settings)[2]) {
  Solver *s = calloc(1, sizeof *s);
  (void)variables;
  for (s->pico = picosat_init(); (*settings)[0]; settings++) {
    if (!strcmp((*settings)[0], "plain")) picosat_set_plain(s->pico, atoi((*settings)[1]));
    if (!strcmp((*settings)[0], "phase")) picosat_set_global_default_phase(s->pico, atoi((*settings)[1]));
    if (!strcmp((*settings)[0], "seed")) picosat_set_seed(s->pico, (unsigned)atoi((*settings)[1]));
  }
  return s;
}

static void solver_delete(Solver *s) { picosat_reset(s->pico), free(s->inner), free(s); }
static void solver_add(Solver *s, int lit) { picosat_add(s->pico, literal(s, lit)); }
static void solver_assume(Solver *s, int lit) { picosat_assume(s->pico, literal(s, lit)); }
static int solver_solve(Solver *s, int interrupt) { return picosat_sat(s->pico, interrupt - 1); }
static int solver_value(Solver *s, int lit) { return abs(lit) > s->count ? 0 : picosat_deref(s->pico, literal(s, lit)) * lit; }
static int solver_failed(Solver *s, int lit) { return picosat_failed_assumption(s->pico, literal(s, lit)); }

#define solver_push(solver) picosat_push(((Solver *)(solver))->pico)
#define solver_pop(solver) picosat_pop(((Solver *)(solver))->pico)
