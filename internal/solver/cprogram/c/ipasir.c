/* A test case for an IPASIR solver, written by satspec. The case is at the end.
 *
 *   cc -c case.c && c++ case.o libsolver.a -o case && ./case
 *
 * It exits with 0 if all is as expected. Frames appear as selector variables. */
#define _POSIX_C_SOURCE 200809L
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void *ipasir_init(void);
void ipasir_release(void *solver);
void ipasir_add(void *solver, int32_t lit);
void ipasir_assume(void *solver, int32_t lit);
int ipasir_solve(void *solver);
int32_t ipasir_val(void *solver, int32_t lit);
int ipasir_failed(void *solver, int32_t lit);

/* A weak reference takes nothing from an archive, so a callback that the case needs is
 * linked as any function is. Compile with -DLACKS_TERMINATE or -DLACKS_LEARN if the
 * library has no such function. */
#if defined(INTERRUPTS) && !defined(LACKS_TERMINATE)
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *));
#define solver_set_terminate(solver, data) ipasir_set_terminate(solver, data, on_terminate)
#endif
#if defined(LEARNT) && !defined(LACKS_LEARN)
void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *, int32_t *));
#define solver_set_learn(solver, data, max_length) ipasir_set_learn(solver, data, max_length, on_learn)
#endif

__attribute__((weak)) void satspec_set_option(void *solver, const char *name, double value);

/* CaDiCaL reads its options from the environment, as a solver is made. */
static void set_environment(const char *const (*settings)[2], int set) {
  for (; (*settings)[0]; settings++) {
    char key[200];
    snprintf(key, sizeof key, "CADICAL_%s", (*settings)[0]);
    for (char *c = key; *c; c++) *c = (char)toupper((unsigned char)*c);
    if (set) setenv(key, (*settings)[1], 1);
    else unsetenv(key);
  }
}

static void *solver_new(int variables, const char *const (*settings)[2]) {
  static const char *const(*last)[2];
  (void)variables;
  if (last) set_environment(last, 0);
  if (!satspec_set_option) set_environment(last = settings, 1);
  void *solver = ipasir_init();
  for (; satspec_set_option && (*settings)[0]; settings++) satspec_set_option(solver, (*settings)[0], atof((*settings)[1]));
  return solver;
}

#define solver_delete ipasir_release
#define solver_add ipasir_add
#define solver_assume ipasir_assume
#define solver_solve(solver, interrupt) ipasir_solve(solver)
#define solver_value ipasir_val
#define solver_failed ipasir_failed
