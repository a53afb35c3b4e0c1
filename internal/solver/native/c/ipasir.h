/* The solver_ functions for a library with IPASIR. */
void *ipasir_init(void);
void ipasir_release(void *solver);
void ipasir_add(void *solver, int32_t lit);
void ipasir_assume(void *solver, int32_t lit);
int ipasir_solve(void *solver);
int32_t ipasir_val(void *solver, int32_t lit);
int ipasir_failed(void *solver, int32_t lit);

OPTIONAL const char *ipasir_signature(void);
OPTIONAL void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *));
OPTIONAL void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *, int32_t *));
OPTIONAL const char *satspec_options(void);
OPTIONAL void satspec_set_option(void *solver, const char *name, double value);

#include "cadical.h"

#define solver_release ipasir_release
#define solver_add ipasir_add
#define solver_assume ipasir_assume
#define solver_solve ipasir_solve
#define solver_value ipasir_val
#define solver_failed ipasir_failed
#define solver_set_terminate(solver, data) ipasir_set_terminate(solver, data, on_terminate)
#define solver_set_learn(solver, data, max_length) ipasir_set_learn(solver, data, max_length, on_learnt_list)
#define solver_pointer(solver) (solver)

static void on_learnt_list(void *data, int32_t *clause) {
  size_t length = 0;
  while (clause[length]) length++;
  on_learn(data, clause, length);
}

static int has_own_options(void) { return satspec_options && satspec_set_option; }

static Description solver_describe(void) {
  return (Description){ipasir_signature ? ipasir_signature() : NULL, has_own_options() ? satspec_options() : cadical_options(),
                       ipasir_set_terminate != NULL, ipasir_set_learn != NULL};
}

static void *solver_new(const Setting *settings) {
  if (!has_own_options()) cadical_configure(settings);
  void *solver = ipasir_init();
  for (; settings && has_own_options(); settings = settings->next) satspec_set_option(solver, settings->name, strtod(settings->value, NULL));
  return solver;
}
