/* A test case for an IPASIR-2 solver, written by satspec. The case is at the end.
 *
 *   cc -I FOLDER_OF_IPASIR2_H -c case.c && c++ case.o libsolver.a -o case && ./case
 *
 * It exits with 0 if all is as expected. Frames appear as selector variables. */
#include <stdio.h>
#include <stdlib.h>

#include "ipasir2.h"

static void succeed(const char *call, int code) {
  if (code != IPASIR2_E_OK && code != IPASIR2_E_UNSUPPORTED) printf("%s returned the error %d\n", call, code), exit(1);
}

#define CALL(function, ...) succeed(#function, function(__VA_ARGS__))

/* IPASIR-2 takes whole clauses, and the assumptions with the solve. */
typedef struct {
  void *pointer;
  int32_t *lists[2], counts[2];
} Solver;

static void keep(Solver *s, int list, int lit) {
  if (!(s->lists[list] = realloc(s->lists[list], (s->counts[list] + 1) * sizeof(int32_t)))) abort();
  s->lists[list][s->counts[list]++] = lit;
}

static void *solver_new(int variables, const char *const (*settings)[2]) {
  Solver *s = calloc(1, sizeof *s);
  const ipasir2_option *options = NULL;
  int count = 0;
  (void)variables;
  CALL(ipasir2_init, &s->pointer);
  if ((*settings)[0]) CALL(ipasir2_options, s->pointer, &options, &count);
  for (; (*settings)[0]; settings++)
    for (int i = 0; i < count; i++)
      if (!strcmp(options[i].name, (*settings)[0])) CALL(ipasir2_set_option, s->pointer, options + i, atoll((*settings)[1]), 0);
  return s;
}

static void solver_delete(Solver *s) {
  CALL(ipasir2_release, s->pointer);
  free(s->lists[0]), free(s->lists[1]), free(s);
}

static void solver_add(Solver *s, int lit) {
  keep(s, 0, lit);
  if (!lit) CALL(ipasir2_add, s->pointer, s->lists[0], s->counts[0] - 1, 0, NULL), s->counts[0] = 0;
}

static int solver_solve(Solver *s, int interrupt) {
  int result = -1;
  (void)interrupt;
  CALL(ipasir2_solve, s->pointer, &result, s->counts[1] ? s->lists[1] : NULL, s->counts[1]);
  s->counts[1] = 0;
  return result;
}

static int solver_value(Solver *s, int lit) {
  int32_t result = 0;
  int code = ipasir2_value(s->pointer, lit, &result);
  return code == IPASIR2_E_INVALID_ARGUMENT ? 0 : (succeed("ipasir2_value", code), result);
}

static int solver_failed(Solver *s, int lit) {
  int result = 0;
  CALL(ipasir2_failed, s->pointer, lit, &result);
  return result;
}

#define solver_assume(solver, lit) keep(solver, 1, lit)
#define POINTER(solver) ((Solver *)(solver))->pointer

#ifdef INTERRUPTS
#define solver_set_terminate(solver, data) CALL(ipasir2_set_terminate, POINTER(solver), data, on_terminate)
#endif
#ifdef LEARNT
#define solver_set_learn(solver, data, max_length) CALL(ipasir2_set_export, POINTER(solver), data, max_length, on_export)
static void on_learn(void *data, int32_t *clause);

static void on_export(void *data, const int32_t *clause, int32_t length, void *proof) {
  int32_t *copy = calloc(length + 1, sizeof *copy);
  (void)proof;
  while (length--) copy[length] = clause[length];
  on_learn(data, copy);
  free(copy);
}
#endif
