/* A test case for an IPASIR solver, written by satspec. The case is at the end.
 *
 *   cc -c case.c && c++ case.o libsolver.a -o case && ./case
 *
 * It exits with 0 if all is as expected. Frames appear as selector variables. */
#include <stdint.h>

void *ipasir_init(void);
void ipasir_release(void *solver);
void ipasir_add(void *solver, int32_t lit);
void ipasir_assume(void *solver, int32_t lit);
int ipasir_solve(void *solver);
int32_t ipasir_val(void *solver, int32_t lit);
int ipasir_failed(void *solver, int32_t lit);
__attribute__((weak)) void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *));
__attribute__((weak)) void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *, int32_t *));

static int on_terminate(void *data);
static void on_learn(void *data, int32_t *clause);

static void *solver_new(int variables) { return (void)variables, ipasir_init(); }

static int solver_solve(void *solver, const int *assumptions, int interrupt, int learn) {
  if (interrupt && ipasir_set_terminate) ipasir_set_terminate(solver, 0, on_terminate);
  if (learn && ipasir_set_learn) ipasir_set_learn(solver, 0, 64, on_learn);
  while (*assumptions) ipasir_assume(solver, *assumptions++);
  return ipasir_solve(solver);
}

#define solver_delete ipasir_release
#define solver_add ipasir_add
#define solver_value ipasir_val
#define solver_failed ipasir_failed
#define solver_ready(solver) ((void)0)
