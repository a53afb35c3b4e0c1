/* The satspec worker for a solver with a C interface. docs/protocol.md has the
 * protocol, and the optional functions. Given a file of requests, it plays those, for a debugger. */
#define _GNU_SOURCE

#include <ctype.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define OPTIONAL __attribute__((weak))
OPTIONAL void satspec_reserve(void *solver, int32_t variable);
OPTIONAL void satspec_push(void *solver);
OPTIONAL void satspec_pop(void *solver);
OPTIONAL void satspec_block(void *solver, int level, int quantifier);
OPTIONAL void satspec_bind(void *solver, int level, int32_t variable);
OPTIONAL void satspec_melt(void *solver, int32_t variable);
OPTIONAL void satspec_limit(void *solver, int effort);

/* Undefined behaviour must end the worker to be seen. A leak is no wrong answer.
 * The sanitizers' environment variables override both. */
const char *__ubsan_default_options(void) { return "halt_on_error=1:print_stacktrace=1"; }
const char *__asan_default_options(void) { return "detect_leaks=0"; }

enum { REQUEST_FD = 3, REPLY_FD = 4, JOURNAL_FD = 5, JOURNAL_BYTES = 1 << 16, MAGIC = 0x57544153, VERSION = 1 };
enum { NEW = 1, ADD, PUSH, POP, BLOCK, BIND, ASSUME, ASK, SOLVE, RELEASE, READY, PROBE, OPTIONS, SET, MELT, ASK_LATER, AHEAD };
enum { MODELS = 1, CORES = 2, FRAMES = 4, PREFIXES = 8, LEARNT = 16, INTERRUPTS = 32 };
enum { SAYS_READY = 64, PROBES = 128, IPASIR = 256, HAS_OPTIONS = 512, ANY_FIRST_BLOCK = 1024, MELTS = 2048, ASKS_LATER = 4096 };
enum { RUNS_AHEAD = 8192, BACKTRACES = 16384, QUICK_NANOSECONDS = 1000000 };
enum { REREAD = 1, EARLY = 2, TWIN = 4, FIRST_CLAUSE = 3 }; /* in a probe request */
enum { SAT = 10, UNSAT = 20, MAX_NAME = 200, DEFAULT_MAX_LENGTH = 1024 };

typedef struct Setting {
  char *name, *value;
  struct Setting *next;
} Setting;

typedef struct {
  const char *name, *options;
  int terminates, learns;
} Description;

static int64_t now(clockid_t clock) {
  struct timespec t;
  clock_gettime(clock, &t);
  return (int64_t)t.tv_sec * 1000000000 + t.tv_nsec;
}

#include "backtrace.h"
#include "protocol.h"

#include "callbacks.h"

#ifdef IPASIR2
#include "ipasir2.h"
#else
#include "ipasir.h"
#endif

typedef struct {
  void *solver;
  Callbacks callbacks;
} Instance;

typedef struct {
  List values, failed;
} Reading;

static Description library;
static Instance tested, twin;
static Setting *settings, **settings_end = &settings; /* until the next release */

/* The early replies, after a word that counts them. */
static int32_t *journal_count;
static FILE *journal;

/* The next solve. */
static List assumptions, asked, probe, ahead;
static int ask_later; /* after this answer, or 0 */
static int64_t load_time;

static void open_journal(void) {
  journal_count = mmap(NULL, JOURNAL_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, JOURNAL_FD, 0);
  if (journal_count == MAP_FAILED) return;
  close(JOURNAL_FD);
  journal = fmemopen(journal_count + 1, JOURNAL_BYTES - sizeof *journal_count, "w");
}

static void greet(void) {
  library = solver_describe();
  put(MAGIC);
  put(VERSION);
  put(MODELS | CORES | SAYS_READY | PROBES | IPASIR | ASKS_LATER | (journal ? RUNS_AHEAD : 0) | ANY_FIRST_BLOCK | (satspec_push && satspec_pop ? FRAMES : 0) |
      (satspec_block && satspec_bind ? PREFIXES : 0) | (library.learns ? LEARNT : 0) |
      (library.terminates || satspec_limit ? INTERRUPTS : 0) | (library.options ? HAS_OPTIONS : 0) | (satspec_melt ? MELTS : 0) |
      (HAS_BACKTRACE ? BACKTRACES : 0));
  put_text(library.name, MAX_NAME);
}

static void add_setting(void) {
  Setting *s = *settings_end = calloc(1, sizeof *s);
  if (!s) die("out of memory");
  if (!(s->value = strchr(s->name = args_text(), '='))) die("a setting has no value");
  *s->value++ = 0;
  settings_end = &s->next;
}

static void release(void) {
  solver_release(tested.solver);
  for (Setting *s; (s = settings); free(s)) settings = s->next, free(s->name);
  settings_end = &settings;
}

static void edit(int32_t request) {
  int64_t start = now(CLOCK_MONOTONIC);
  void *pointer = solver_pointer(tested.solver);
  switch (request) {
  case ADD:
    for (size_t i = 0; i < args.count; i++) solver_add(tested.solver, args.words[i]);
    break;
  case PUSH: satspec_push(pointer); break;
  case POP: satspec_pop(pointer); break;
  case BLOCK: satspec_block(pointer, args.words[0], args.words[1]); break;
  case BIND:
    for (size_t i = 1; i < args.count; i++) satspec_bind(pointer, args.words[0], args.words[i]);
    break;
  case MELT:
    for (size_t i = 0; i < args.count; i++) satspec_melt(pointer, args.words[i]);
    break;
  default: die("unknown request");
  }
  load_time += now(CLOCK_MONOTONIC) - start;
}

static void set_callbacks(Instance *in, int interrupt, int learn, int max_length) {
  if (interrupt && !satspec_limit && library.terminates) solver_set_terminate(in->solver, in->callbacks.terminate_data = new_data());
  if (learn && library.learns) solver_set_learn(in->solver, in->callbacks.learn_data = new_data(), in->callbacks.max_length = max_length);
}

static void assume(int32_t lit) {
  solver_assume(tested.solver, lit);
  if (twin.solver) solver_assume(twin.solver, -lit);
}

/* Adds the clauses of the probe, and returns how many assumptions it made among them. */
static size_t add_last_clauses(int early) {
  size_t assumed = 0;
  for (size_t i = FIRST_CLAUSE; i < probe.count; i++) {
    if (early && (i == FIRST_CLAUSE || !probe.words[i - 1]) && assumed < assumptions.count) assume(assumptions.words[assumed++]);
    solver_add(tested.solver, probe.words[i]);
    if (twin.solver) solver_add(twin.solver, -probe.words[i]);
  }
  return assumed;
}

static void read_answer(int answer, int backward, Reading *r) {
  size_t count = asked.count && answer == asked.words[0] ? asked.count - 1 : 0;
  reserve(&r->values, r->values.count = count);
  for (size_t n = 0; n < count; n++) {
    size_t i = backward ? count - 1 - n : n;
    r->values.words[i] = solver_value(tested.solver, asked.words[i + 1]);
  }
  for (size_t n = 0; answer == UNSAT && n < assumptions.count; n++) {
    int32_t lit = assumptions.words[backward ? assumptions.count - 1 - n : n];
    if (solver_failed(tested.solver, lit)) append(&r->failed, lit);
  }
}

static void put_reading(Reading *r) {
  put_list(&r->values);
  put_list(&r->failed);
}

/* Returns whether the answer was a quick UNSAT. */
static int solve(int32_t interrupt, int32_t max_learnt, int early) {
  static Reading reading, again;
  static List learnt, twin_values;
  int flags = probe.count ? probe.words[0] : 0, max_length = probe.count ? probe.words[1] : DEFAULT_MAX_LENGTH, twin_answer = 0;
  int64_t patience = probe.count ? 1000 * (int64_t)probe.words[2] : 0;

  set_callbacks(&tested, interrupt || patience, max_learnt, max_length);
  if (flags & TWIN) {
    twin.solver = solver_new(settings);
    set_callbacks(&twin, interrupt || patience, max_learnt, max_length);
  }
  int64_t start = now(CLOCK_MONOTONIC);
  size_t assumed = add_last_clauses(flags & EARLY);
  if (interrupt && satspec_limit) satspec_limit(solver_pointer(tested.solver), interrupt);

  /* Reading the CPU clock costs a good part of a quick solve, so an early one goes on
   * from the last reading. Only this program has run since. */
  static int64_t last_cpu, last_wall;
  int64_t cpu = early ? last_cpu + now(CLOCK_MONOTONIC) - last_wall : now(CLOCK_PROCESS_CPUTIME_ID), wall = now(CLOCK_MONOTONIC);
  begin_solve(&tested.callbacks, NULL, interrupt, patience ? wall + patience : 0, (size_t)max_learnt);
  load_time += wall - start;
  while (assumed < assumptions.count) assume(assumptions.words[assumed++]);
  int answer = solver_solve(tested.solver);
  wall = now(CLOCK_MONOTONIC) - wall;
  last_cpu = now(CLOCK_PROCESS_CPUTIME_ID), last_wall = now(CLOCK_MONOTONIC);
  cpu = last_cpu > cpu ? last_cpu - cpu : 0;
  size_t learnt_count = end_solve(&learnt);

  if (twin.solver) {
    begin_solve(&twin.callbacks, &tested.callbacks, 0, patience ? now(CLOCK_MONOTONIC) + patience : 0, 0);
    twin_answer = solver_solve(twin.solver);
    end_solve(NULL);
  }
  if (early && answer != ask_later) replies = journal;
  else if (ask_later) put(answer == ask_later);
  if (ask_later && answer == ask_later) {
    fflush(replies);
    if (read_request() != ASK) die("the literals to ask for did not come");
    swap(&asked, &args);
  }
  if (flags & REREAD) read_answer(answer, 1, &again);
  read_answer(answer, 0, &reading);
  for (size_t i = FIRST_CLAUSE; twin_answer == SAT && i < probe.count; i++)
    if (probe.words[i]) append(&twin_values, solver_value(twin.solver, abs(probe.words[i])));
  if (twin.solver) solver_release(twin.solver);
  twin = (Instance){0};

  put(answer);
  put_time(load_time);
  put_time(wall);
  put_time(cpu);
  put_reading(&reading);
  put_list(&learnt);
  if (probe.count) {
    put(learnt_count < INT32_MAX ? (int32_t)learnt_count : INT32_MAX);
    put_reading(&again);
    put(twin_answer);
    put_list(&twin_values);
  }
  load_time = ask_later = 0;
  assumptions.count = asked.count = probe.count = 0;
  return answer == UNSAT && wall < QUICK_NANOSECONDS;
}

/* The journal wakes no one, and outlives a crash, which is so seen at its own solve. */
static void run_ahead(int quick) {
  FILE *pipe = replies;
  int count = 0, going = quick && ahead.count;
  if (going) fflush(pipe), rewind(journal);
  for (size_t i = 0; going && quick && i < ahead.count; i++) {
    while (ahead.words[i]) append(&assumptions, ahead.words[i++]);
    ask_later = SAT;
    quick = solve(0, 0, 1);
    if ((going = replies == journal)) fflush(journal), *journal_count = little(++count);
    replies = pipe;
  }
  if (going) put(0);
  ahead.count = 0;
}

int main(int argc, char **argv) {
  if (argc > 1) {
    if (!(requests = fopen(argv[1], "rb")) || !(replies = fopen("/dev/null", "wb"))) die("cannot open the file of requests");
  } else {
    requests = open_pipe(REQUEST_FD, "rb");
    replies = open_pipe(REPLY_FD, "wb");
    open_journal();
    start_tracing();
  }
  greet();
  for (int32_t request; flush_output(), fflush(replies), (request = read_request());) {
    switch (request) {
    case NEW:
      tested = (Instance){solver_new(settings)};
      if (satspec_reserve && args.words[0]) satspec_reserve(solver_pointer(tested.solver), args.words[0]);
      break;
    case ASSUME: swap(&assumptions, &args); break;
    case ASK: swap(&asked, &args); break;
    case ASK_LATER: ask_later = args.words[0]; break;
    case PROBE: swap(&probe, &args); break;
    case AHEAD: swap(&ahead, &args); break;
    case SOLVE: run_ahead(solve(args.words[0], args.words[1], 0)); break;
    case OPTIONS: put_text(library.options, SIZE_MAX); break;
    case SET: add_setting(); break;
    case RELEASE: release(); /* falls through */
    case READY: put(0); break;
    default: edit(request);
    }
  }
  stop_tracing();
  if (argc > 1) fputs("satspec worker: all calls have returned\n", stderr);
  return 0;
}
