/* The toy behind IPASIR and, with an instance of its own, behind a draft of IPASIR-2. With OLD that is the
 * draft with ipasir2_val. BROKEN=1 makes ipasir_assume do nothing, and BROKEN=2 makes ipasir2_solve
 * forget its assumptions. */
#include <stdint.h>

#define ipasir_assume right_assume
#include "toy.c"
#undef ipasir_assume

static int broken(int part) { return getenv("BROKEN") && atoi(getenv("BROKEN")) == part; }

void ipasir_assume(Toy *t, int lit) {
  if (!broken(1)) right_assume(t, lit);
}

typedef struct {
  const char *name;
  int64_t min, max;
  int max_state, tunable, indexed;
  const void *handle;
} Option;

static const Option options[] = {{"idle", 0, 1, 0, 1}, {0}};
static void (*export)(void *, const int *, int, void *);
static void *export_data;

int ipasir2_init(Toy **t) { return export = 0, !(*t = ipasir_init()); }
int ipasir2_release(Toy *t) { return free(t), 0; }
int ipasir2_set_option(Toy *t, const Option *o, int64_t value, int64_t index) { return 0; }
int ipasir2_failed(Toy *t, int lit, int *result) { return *result = 1, 0; }

/* It takes only lengths from 2 on, and so not the -1 that stands for all. */
int ipasir2_set_export(Toy *t, void *data, int max_length, void *callback) {
  return max_length < 2 ? 3 : (export = callback, export_data = data, 0);
}

int ipasir2_add(Toy *t, const int *clause, int length) {
  for (int i = 0; i <= length; i++) ipasir_add(t, i < length ? clause[i] : 0);
  return 0;
}

#ifdef OLD
enum { LENGTH = -77 }; /* the callback has no such argument */
int ipasir2_val(Toy *t, int lit, int *result) { return *result = ipasir_val(t, lit), 0; }
int ipasir2_options(Toy *t, const Option **list) { return *list = options, 0; }
#else
enum { LENGTH = 2 };
int ipasir2_value(Toy *t, int lit, int *result) { return *result = ipasir_val(t, lit), 0; }
int ipasir2_options(Toy *t, const Option **list, int *count) { return *list = options, *count = 1, 0; }
#endif

int ipasir2_solve(Toy *t, int *result, const int *assumptions, int count) {
  if (export) export(export_data, (int[]){1, -1, 0}, LENGTH, 0);
  for (int i = 0; i < count && !broken(2); i++) right_assume(t, assumptions[i]);
  return *result = ipasir_solve(t), 0;
}
