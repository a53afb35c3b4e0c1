/* Appends each call of a solver to the file that SPY names. Solvers are numbered as they first appear. */
#include <stdio.h>
#include <stdlib.h>

static void *solvers[2];

static void note(const char *name, void *solver, int argument) {
  FILE *log = fopen(getenv("SPY"), "a");
  fprintf(log, "%s %d %d\n", name, solver != solvers[0], argument);
  fclose(log);
}

#define CREATE(name) void *__real_##name(void); void *__wrap_##name(void) { \
    void *s = solvers[solvers[0] != 0] = __real_##name(); return note(#name, s, getenv("CADICAL_ELIM") != 0), s; }
#define DELETE(name) void __wrap_##name(void *s) { note(#name, s, 0), solvers[s != solvers[0]] = 0, __real_##name(s); }
#define PLAIN(name) int __wrap_##name(void *s) { return note(#name, s, 0), __real_##name(s); }
#define WITH_LITERAL(name) int __wrap_##name(void *s, int lit) { return note(#name, s, lit), __real_##name(s, lit); }

#ifdef IPASIR
int __real_ipasir_release(void *), __real_ipasir_solve(void *), __real_ipasir_add(void *, int), __real_ipasir_assume(void *, int);
int __real_ipasir_val(void *, int), __real_ipasir_failed(void *, int);
void __real_ipasir_set_terminate(void *, void *, void *), __real_ipasir_set_learn(void *, void *, int, void *);

CREATE(ipasir_init) DELETE(ipasir_release) PLAIN(ipasir_solve)
WITH_LITERAL(ipasir_add) WITH_LITERAL(ipasir_assume) WITH_LITERAL(ipasir_val) WITH_LITERAL(ipasir_failed)
void __wrap_ipasir_set_terminate(void *s, void *data, void *f) { note("terminate", s, 0), __real_ipasir_set_terminate(s, data, f); }
void __wrap_ipasir_set_learn(void *s, void *data, int length, void *f) { note("learn", s, length), __real_ipasir_set_learn(s, data, length, f); }
#else
int __real_qdpll_delete(void *), __real_qdpll_sat(void *), __real_qdpll_reset(void *), __real_qdpll_push(void *), __real_qdpll_pop(void *);
int __real_qdpll_add(void *, int), __real_qdpll_assume(void *, int), __real_qdpll_get_value(void *, int);

CREATE(qdpll_create) DELETE(qdpll_delete) PLAIN(qdpll_sat) PLAIN(qdpll_reset) PLAIN(qdpll_push) PLAIN(qdpll_pop)
WITH_LITERAL(qdpll_add) WITH_LITERAL(qdpll_assume) WITH_LITERAL(qdpll_get_value)
#endif
