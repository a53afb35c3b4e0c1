/* Logs a program's IPASIR calls, and passes them on. With LINKED it is an object for the
 * linker's --wrap, and else a library for LD_PRELOAD. */
#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "log.h"

#include "instances.h"

static int silent; /* the linked recorder sees the calls first */

static void *init(const Library *library, int route) {
  void *solver = library->init();
  if (route || !silent) enter(solver, route, library);
  return solver;
}

static inline void pass_literal(Instance *in, int32_t lit, int32_t zero, void (*call)(void *, int32_t)) {
  if (lit == CLAUSE_END || lit == IN_CALL || lit == EVENT || !(lit | zero)) log_event(&in->log, ILLEGAL);
  else log_put(&in->log, lit ? lit : zero);
  log_mark(&in->log, IN_CALL);
  call(in->solver, lit);
  log_mark(&in->log, 0);
}

static inline void add(Instance *in, int32_t lit) { pass_literal(in, lit, CLAUSE_END, in->library->add); }

static inline void assume(Instance *in, int32_t lit) {
  log_event(&in->log, ASSUME);
  pass_literal(in, lit, 0, in->library->assume);
}

static int solve(Instance *in) {
  log_event(&in->log, SOLVE);
  int answer = in->library->solve(in->solver);
  log_event(&in->log, answer == SAT || answer == UNSAT ? answer : UNKNOWN);
  return answer;
}

/* Defines the five functions. The library is that of a solver which is not known. */
#define FUNCTIONS(linkage, prefix, route, library) \
  linkage void *prefix##init(void) { return init(library, route); } \
  linkage void prefix##release(void *solver) { \
    const Library *own = leave(solver, route); \
    (own ? own : (library))->release(solver); \
  } \
  linkage void prefix##add(void *solver, int32_t lit) { \
    Instance *in = find(solver, route); \
    in ? add(in, lit) : (library)->add(solver, lit); \
  } \
  linkage void prefix##assume(void *solver, int32_t lit) { \
    Instance *in = find(solver, route); \
    in ? assume(in, lit) : (library)->assume(solver, lit); \
  } \
  linkage int prefix##solve(void *solver) { \
    Instance *in = find(solver, route); \
    return in ? solve(in) : (library)->solve(solver); \
  }

#ifdef LINKED
void *__real_ipasir_init(void);
void __real_ipasir_release(void *), __real_ipasir_add(void *, int32_t), __real_ipasir_assume(void *, int32_t);
int __real_ipasir_solve(void *);
static const Library real = {__real_ipasir_init, __real_ipasir_release, __real_ipasir_add, __real_ipasir_assume, __real_ipasir_solve};

FUNCTIONS(, __wrap_ipasir_, 0, &real)

/* If the library is a shared one after all, the calls must not be logged twice. */
#pragma weak dlsym
__attribute__((constructor)) static void silence_preloaded(void) {
  void (*silence)(void) = dlsym && getenv("SATSPEC_RECORD") ? dlsym(RTLD_DEFAULT, "satspec_silence_recorder") : NULL;
  if (silence) silence();
}
#else
#include "preload.h"
#endif
