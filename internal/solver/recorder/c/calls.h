/* Logs each call of the program, and passes it on. A solver may call its own IPASIR
 * functions too. Those calls are not logged, since it makes them again in a replay. */

/* Whose code this thread runs. */
enum { PROGRAM, SOLVER, CALLBACK };
static THREAD_LOCAL int running;

/* These undo a call's marks when it returns, and when an exception ends it. */
static inline void restore(int *before) { running = *before; }
static inline void end_call(Instance **in) { (*in)->call = (Call){0}, log_mark(&(*in)->log, 0); }

#define RUN(code) \
  __attribute__((cleanup(restore))) int before = running; \
  running = code
#define BEGIN_CALL(in) \
  RUN(SOLVER); \
  __attribute__((cleanup(end_call))) Instance *called = in; \
  called->call = (Call){&running, __builtin_frame_address(0)}

/* Returns the instance if the call is the program's, and else null. After a longjmp out of
 * the solver, the next call comes from a frame that is no deeper than the last. */
static inline __attribute__((always_inline)) Instance *logged(const Library *library, void *solver) {
  Instance *in = library->silent ? NULL : find(solver, library);
  if (!in && !library->silent && running != SOLVER) note_gap(UNKNOWN_SOLVER);
  if (!in || !in->call.thread || running == CALLBACK) return in;
  return in->call.thread == &running && (char *)__builtin_frame_address(0) >= (char *)in->call.frame ? in : NULL;
}

static void *record_init(const Library *library) {
  static THREAD_LOCAL Instance *made;
  RUN(SOLVER);
  made = NULL;
  void *solver = library->own.init();
  int saved = errno, passed_on = made && made->library && made->solver == solver; /* from a library behind this one */
  if (!library->silent && !passed_on) made = enter(solver, library);
  errno = saved;
  return solver;
}

static void record_release(const Library *library, void *solver) {
  Instance *in = find(solver, library);
  if (in && (in->library == library || running != SOLVER)) leave(solver, in->library);
  RUN(SOLVER);
  library->own.release(solver);
}

static void record_add(const Library *library, void *solver, int32_t lit) {
  Instance *in = logged(library, solver);
  if (!in) return library->own.add(solver, lit);
  BEGIN_CALL(in);
  lit ? log_literal(&in->log, lit) : log_put(&in->log, CLAUSE_END);
  log_mark(&in->log, IN_CALL);
  library->own.add(solver, lit);
}

static void record_assume(const Library *library, void *solver, int32_t lit) {
  Instance *in = logged(library, solver);
  if (!in) return library->own.assume(solver, lit);
  BEGIN_CALL(in);
  log_event(&in->log, ASSUME);
  log_literal(&in->log, lit);
  log_mark(&in->log, IN_CALL);
  library->own.assume(solver, lit);
}

static void log_stop(Instance *in, uint32_t poll) {
  log_event(&in->log, STOP);
  log_put(&in->log, poll && poll < 1 << 30 ? (int32_t)poll : 1 << 30);
}

typedef struct {
  Instance *in;
  int answer;
} Solve;

/* A solve that ends with no answer and no stop has met a limit or a request that IPASIR
 * has no call for. A replay must not wait for it either. */
static void end_solve(Solve *s) {
  uint32_t stop = __atomic_load_n(&s->in->stop, __ATOMIC_RELAXED);
  if (stop || !s->answer) log_stop(s->in, stop ?: 1);
  log_event(&s->in->log, s->answer == SAT || s->answer == UNSAT ? s->answer : UNKNOWN);
}

static int record_solve(const Library *library, void *solver) {
  Instance *in = logged(library, solver);
  if (!in) return library->own.solve(solver);
  in->polls = in->stop = 0;
  BEGIN_CALL(in);
  log_event(&in->log, SOLVE);
  __attribute__((cleanup(end_solve))) Solve solve = {in};
  return solve.answer = library->own.solve(solver);
}

static inline void begin_asking(Instance *in) {
  while (__atomic_test_and_set(&in->asking, __ATOMIC_ACQUIRE)) sched_yield();
}

static inline void end_asking(Instance *in, int32_t mark) {
  log_mark(&in->log, mark);
  __atomic_clear(&in->asking, __ATOMIC_RELEASE);
}

static inline void end_question(Instance **in) { begin_asking(*in), end_asking(*in, 0); }

static inline __attribute__((always_inline)) int32_t ask(const Library *library, void *solver, int32_t lit, int event) {
  int32_t (*own)(void *, int32_t) = event == VALUES ? library->own.val : library->own.failed;
  Instance *in = running == SOLVER || library->silent ? NULL : logged(library, solver);
  if (!in) return own(solver, lit);
  RUN(SOLVER);
  __attribute__((cleanup(end_question))) Instance *asked = in;
  begin_asking(in);
  if (event == VALUES) log_value(&in->log, lit);
  else log_event(&in->log, event), log_literal(&in->log, lit);
  end_asking(in, IN_CALL);
  return own(solver, lit);
}

static int32_t record_val(const Library *library, void *solver, int32_t lit) { return ask(library, solver, lit, VALUES); }

static int record_failed(const Library *library, void *solver, int32_t lit) { return ask(library, solver, lit, FAILED); }

/* The solver's own thread logs a stop at once, in case that the solver does not survive it. */
static int on_terminate(void *data) {
  Instance *in = data;
  uint32_t none = 0, poll = __atomic_add_fetch(&in->polls, 1, __ATOMIC_RELAXED);
  RUN(CALLBACK);
  int stop = in->terminate(in->terminate_data);
  if (stop && __atomic_compare_exchange_n(&in->stop, &none, poll, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED) && in->call.thread == &running)
    log_stop(in, poll);
  return stop;
}

static void on_learn(void *data, int32_t *clause) {
  Instance *in = data;
  RUN(CALLBACK);
  in->learn(in->learn_data, clause);
}

static void record_set_terminate(const Library *library, void *solver, void *data, int (*callback)(void *)) {
  Instance *in = callback && running != SOLVER ? find(solver, library) : NULL;
  if (in) in->terminate = callback, in->terminate_data = data, callback = on_terminate, data = in;
  RUN(SOLVER);
  library->own.set_terminate(solver, data, callback);
}

static void record_set_learn(const Library *library, void *solver, void *data, int length, void (*callback)(void *, int32_t *)) {
  Instance *in = callback && running != SOLVER ? find(solver, library) : NULL;
  if (in) in->learn = callback, in->learn_data = data, callback = on_learn, data = in;
  RUN(SOLVER);
  library->own.set_learn(solver, data, length, callback);
}
