/* An IPASIR solver that tries all values of eight variables. It never ends once it has the
 * literal 99 as an assumption, unless it is told to. NAME is what ipasir_signature returns. */
#include <stdlib.h>

#ifndef NAME
#define NAME "first"
#endif

typedef struct {
  const char *name;
  int lits[100], count, assumed[10], assumptions, model, sat;
  int (*terminate)(void *);
  void *data;
} Solver;

const char *name_of(Solver *s) { return s->name; }

void *ipasir_init(void) {
  Solver *s = calloc(1, sizeof *s);
  s->name = NAME;
  return s;
}

void ipasir_release(Solver *s) { free(s); }
void ipasir_add(Solver *s, int lit) { s->lits[s->count++ % 100] = lit, s->sat = 0; }
void ipasir_set_terminate(Solver *s, void *data, int (*terminate)(void *)) { s->terminate = terminate, s->data = data; }
int ipasir_failed(Solver *s, int lit) { return 1; }

void ipasir_assume(Solver *s, int lit) {
  s->assumed[s->assumptions++] = lit;
#ifdef CALLS_ITSELF
  ipasir_add(s, 8), ipasir_add(s, 0);
#endif
}

static int holds(Solver *s, int lit) { return (s->model >> (abs(lit) - 1) & 1) == (lit > 0); }

int ipasir_solve(Solver *s) {
  int assumptions = s->assumptions;
  s->assumptions = 0;
  while (assumptions && s->assumed[0] == 99)
    if (s->terminate && s->terminate(s->data)) return 0;
  for (s->model = 0; s->model < 256; s->model++) {
    int all = 1, any = 0;
    for (int i = 0; i < s->count && i < 100; i++)
      if (s->lits[i]) any |= holds(s, s->lits[i]);
      else all &= any, any = 0;
    for (int i = 0; i < assumptions; i++) all &= holds(s, s->assumed[i]);
#ifndef WRONG
    if (all) return s->sat = 10;
#endif
  }
  return 20;
}

int ipasir_val(Solver *s, int lit) {
  if (lit == -1 || !s->sat) abort();
  return holds(s, lit) ? lit : -lit;
}
