/* An IPASIR solver that tries every assignment of up to 16 variables. It does
 * MISBEHAVE at its second solve, and AT_RELEASE as it is released. UNSEEN is the
 * value of a higher literal. With DEAF, it takes a terminate callback and never calls it.
 * With PROOF, its proof is the environment variable of that name. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef MISBEHAVE
#define MISBEHAVE
#endif
#ifndef AT_RELEASE
#define AT_RELEASE
#endif
#ifndef UNSEEN
#define UNSEEN 0
#endif
#ifdef PROOF
int satspec_trace_proof(void *solver, const char *format, FILE *file) { return !strcmp(format, "drat") && fputs(getenv("PROOF"), file) >= 0; }
#endif
#ifdef DEAF
void ipasir_set_terminate(void *solver, void *data, void *callback) {}
#endif

typedef struct {
  int lits[4096], count, assumed[64], assumptions, solves;
  unsigned model;
} Toy;

const char *ipasir_signature(void) { return "toy-1"; }
void *ipasir_init(void) { return calloc(1, sizeof(Toy)); }
void ipasir_release(Toy *t) { AT_RELEASE; free(t); }
void ipasir_add(Toy *t, int lit) { t->lits[t->count++] = lit; }
void ipasir_assume(Toy *t, int lit) { t->assumed[t->assumptions++] = lit; }
int ipasir_val(Toy *t, int lit) { return abs(lit) > 16 ? UNSEEN : t->model >> abs(lit) & 1 ? abs(lit) : -abs(lit); }
int ipasir_failed(Toy *t, int lit) { return t && lit; }

static int holds(Toy *t) {
  for (int i = 0; i < t->assumptions; i++)
    if (ipasir_val(t, t->assumed[i]) != t->assumed[i]) return 0;
  for (int i = 0, satisfied = 0; i < t->count; i++) {
    if (!t->lits[i] && !satisfied) return 0;
    satisfied = t->lits[i] && (satisfied || ipasir_val(t, t->lits[i]) == t->lits[i]);
  }
  return 1;
}

int ipasir_solve(Toy *t) {
  if (++t->solves == 2) { MISBEHAVE; }
  for (t->model = 0; t->model < 1 << 17 && !holds(t); t->model += 2) continue;
  t->assumptions = 0;
  return t->model < 1 << 17 ? 10 : 20;
}
