/* The toy behind IPASIR-2, with two options. With careless=1 it forgets its assumptions,
 * and with refusing=1 its second solve returns an error. */
#include <stdint.h>

#include "toy.c"

typedef struct {
  const char *name;
  int64_t min, max;
  int max_state, tunable, indexed;
  const void *handle;
} Option;

typedef struct {
  Toy toy;
  int64_t values[3];
} Toy2;

static const Option options[] = {{"careless", 0, 1, 0, 1}, {"refusing", 0, 1, 0, 0}, {"ipasir.limits.conflicts", -1, INT64_MAX, 1, 1}};

int ipasir2_signature(const char **name) { return *name = "toy-2", 0; }
int ipasir2_init(Toy2 **t) { return !(*t = calloc(1, sizeof **t)); }
int ipasir2_release(Toy2 *t) { return free(t), 0; }
int ipasir2_options(Toy2 *t, const Option **list, int *count) { return *list = options, *count = 3, 0; }
int ipasir2_set_option(Toy2 *t, const Option *o, int64_t value, int64_t index) { return t->values[o - options] = value, 0; }
int ipasir2_value(Toy2 *t, int lit, int *result) { return *result = ipasir_val(&t->toy, lit), 0; }
int ipasir2_failed(Toy2 *t, int lit, int *result) { return *result = 1, 0; }
int ipasir2_set_export(Toy2 *t, void *data, int max_length, void *callback) { return 2; }

int ipasir2_add(Toy2 *t, const int *clause, int length, int forgettable, void *proof) {
  for (int i = 0; i <= length; i++) ipasir_add(&t->toy, i < length ? clause[i] : 0);
  return 0;
}

int ipasir2_solve(Toy2 *t, int *result, const int *assumptions, int count) {
  if (t->values[1] && t->toy.solves == 1) return 5;
  for (int i = 0; i < count && !t->values[0]; i++) ipasir_assume(&t->toy, assumptions[i]);
  return *result = ipasir_solve(&t->toy), 0;
}
