/* The checks. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { UNKNOWN = 0, SAT = 10, UNSAT = 20 };

typedef struct {
  int *items;
  size_t count, room;
} List;

typedef const char *const Setting[2]; /* a name and a value */

/* A solver with its standing clauses. */
typedef struct {
  void *solver;
  List clauses, frames;
  int quantified;
  Setting *settings;
} Instance;

static void (*const *steps)(void);
static Instance tested, *current = &tested;
static int step, first_step, faults;

/* The next solve. Its lists end with 0. */
static const int none[] = {0};
static const int *assumed = none, *asked = none;
static int ask_after;
static List learnt;

static struct {
  int interrupt;          /* at which poll to ask the solver to stop */
  int learnt, max_length; /* check the learnt clauses */
  int reread;             /* ask for values or failed assumptions twice */
  int early;              /* assume before each of the last clauses */
  int twin;               /* a second solver gets those clauses, negated */
  const int *last;
  size_t last_count;
} probe, no_probe;

/* What a solver and its twin were given. Each callback is set with new data. */
typedef struct {
  void *terminate_data, *learn_data;
  int max_length;
} Callbacks;

static Callbacks given[2], *solving;
static int polls_left, lock;

#ifndef solver_ready
#define solver_ready(solver) ((void)0)
#endif

#define WITH(numbers, call, ...) do { static const int numbers[] = {__VA_ARGS__}; call; } while (0)
#define ADD(...) WITH(lits, add(lits, sizeof lits / sizeof *lits), __VA_ARGS__)
#define ADD_LAST(...) WITH(lits, (probe.last = lits, probe.last_count = sizeof lits / sizeof *lits), __VA_ARGS__)
#define BIND(...) WITH(numbers, bind(numbers[0], numbers + 1), __VA_ARGS__)
#define ASSUME(...) WITH(lits, assumed = lits, __VA_ARGS__)
#define ASK_AFTER_SAT(...) WITH(lits, (asked = lits, ask_after = SAT), __VA_ARGS__)
#define ASK_AFTER_UNSAT(...) WITH(lits, (asked = lits, ask_after = UNSAT), __VA_ARGS__)

static void append(List *list, int item) {
  if (list->count == list->room) {
    list->room = 2 * list->room + 16;
    if (!(list->items = realloc(list->items, list->room * sizeof(int)))) abort();
  }
  list->items[list->count++] = item;
}

static int has(const int *list, int lit) {
  while (*list && *list != lit) list++;
  return *list != 0;
}

static int opposes(const int *list) {
  for (const int *p = list; *p; p++)
    if (has(p, -*p)) return 1;
  return 0;
}

static const int *after(const int *list) {
  while (*list++) continue;
  return list;
}

static void fault(const char *format, ...) {
  va_list args;
  va_start(args, format);
  printf("step %d: ", step + 1);
  vprintf(format, args);
  putchar('\n');
  fflush(stdout);
  va_end(args);
  faults++;
}

static void stop(void) {
  if (current->solver) solver_delete(current->solver);
  free(current->clauses.items);
  free(current->frames.items);
  *current = (Instance){0};
}

/* A solver that checks another has the default options. */
static void start(int variables, Setting *settings) {
  static Setting defaults[] = {{0, 0}};
  stop();
  current->solver = solver_new(variables, current->settings = current == &tested ? settings : defaults);
  if (current == &tested) first_step = step, given[0] = (Callbacks){0};
}

/* A second solver gets the clauses with these literals made true. */
static const int *fixed = none;

static void add(const int *lits, size_t count) {
  for (const int *clause = lits; clause < lits + count; clause = after(clause)) {
    const int *p = clause;
    while (*p && !has(fixed, *p)) p++;
    if (*p) continue;
    for (p = clause; p == clause || p[-1]; p++) {
      if (has(fixed, -*p)) continue;
      solver_add(current->solver, *p);
      append(&current->clauses, *p);
    }
  }
}

#define EACH_CLAUSE(c, list) for (const int *c = (list).items; (list).count && c < (list).items + (list).count; c = after(c))

static int is_used(int variable) {
  EACH_CLAUSE(c, current->clauses) if ((has(c, variable) || has(c, -variable)) && !opposes(c)) return 1;
  return 0;
}

#ifdef solver_push
__attribute__((unused)) static void push(void) {
  solver_push(current->solver);
  append(&current->frames, (int)current->clauses.count);
}

__attribute__((unused)) static void pop(void) {
  solver_pop(current->solver);
  current->clauses.count = (size_t)current->frames.items[--current->frames.count];
}
#endif

#ifdef QBF
__attribute__((unused)) static void block(int level, int quantifier) {
  qdpll_new_scope_at_nesting(current->solver, quantifier == 'a' ? QDPLL_QTYPE_FORALL : QDPLL_QTYPE_EXISTS, level);
  qdpll_add(current->solver, 0);
  current->quantified |= quantifier == 'a';
}

__attribute__((unused)) static void bind(int level, const int *variables) {
  while (*variables) qdpll_add_var_to_scope(current->solver, *variables++, level);
}
#endif

/* Several threads may call the callbacks. */
__attribute__((unused)) static int enter(const char *callback, void *data, int learns) {
  while (__sync_lock_test_and_set(&lock, 1)) continue;
  int right = solving && data == (learns ? solving->learn_data : solving->terminate_data);
  if (solving && !right) fault("the %s callback got another data pointer", callback), exit(1);
  return solving == given;
}

#ifdef solver_set_terminate
static int on_terminate(void *data) {
  int stop = enter("terminate", data, 0) && polls_left && (polls_left == 1 || !--polls_left);
  __sync_lock_release(&lock);
  return stop;
}
#endif

#ifdef solver_set_learn
static void on_learn(void *data, int32_t *clause) {
  int keep = enter("learn", data, 1) && probe.learnt, length = (int)(after(clause) - clause) - 1;
  if (solving && length > solving->max_length) fault("a learnt clause has %d literals, but max_length is %d", length, solving->max_length), exit(1);
  for (int i = 0; keep && i <= length; i++) append(&learnt, -clause[i]);
  __sync_lock_release(&lock);
}
#endif

static void set_callbacks(void *solver, Callbacks *c) {
  static long places[61], next;
  (void)solver, (void)c, (void)places, (void)next;
#ifdef solver_set_terminate
  if (probe.interrupt) solver_set_terminate(solver, c->terminate_data = places + next++ % 61);
#endif
#ifdef solver_set_learn
  if (probe.learnt) solver_set_learn(solver, c->learn_data = places + next++ % 61, c->max_length = probe.max_length);
#endif
}

/* Makes the assumption at p. DepQBF takes each variable once. */
static void assume(void *solver, const int *p, int sign) {
#ifdef QBF
  for (const int *earlier = assumed; earlier < p; earlier++)
    if (*earlier == *p) return;
#endif
  solver_assume(solver, sign * *p);
}

/* Decides the standing formula in a second solver, with the literals true. */
static int decide_afresh(const int *lits) {
  if (opposes(lits)) return UNSAT;
  const int *were_assumed = assumed;
  __typeof__(probe) kept = probe;
  Instance second = {0};
  probe = no_probe;
  current = &second, fixed = lits;
  for (int i = first_step; i <= step; i++) steps[i]();
  int answer = solver_solve(second.solver, 0);
  stop();
  current = &tested, fixed = none, assumed = were_assumed, probe = kept;
  return answer;
}

/* Reports whether a clause ends with the selector of a popped frame. Selectors
 * lie above the file's variables, and their values are never asked for. */
static int is_retired(const int *clause) {
  int last = *clause ? after(clause)[-2] : 0;
  return -last > TOP && !has(assumed, -last) && !has(asked, -last);
}

/* The values of the literals asked for, or a 1 for each failed assumption. */
static List read_solver(const int *lits, int values, int backward) {
  List said = {0};
  int count = (int)(after(lits) - lits) - 1;
  for (int i = 0; i <= count; i++) append(&said, 0);
  for (int n = 0; n < count; n++) {
    int i = backward ? count - 1 - n : n;
    said.items[i] = values ? solver_value(tested.solver, lits[i]) : solver_failed(tested.solver, lits[i]);
  }
  return said;
}

static void check_values(int answer, List values, List other) {
  List model = {0}, by_variable = {0};
  for (const int *p = asked; *p; p++) {
    if (other.count && values.items[p - asked] && values.items[p - asked] == -other.items[p - asked]) fault("the value of %d changes", *p);
    int v = values.items[p - asked], variable = abs(*p);
    while (by_variable.count <= (size_t)variable) append(&by_variable, 0);
    if (v && abs(v) != variable) fault("the value of %d is %d", *p, v);
    else if (v && by_variable.items[variable] == -v) fault("the value of %d is %d, but that of %d is %d", *p, v, -*p, -v);
    else if (v) append(&model, by_variable.items[variable] = v);
  }
  for (const int *p = assumed; *p; p++) {
    while (by_variable.count <= (size_t)abs(*p)) append(&by_variable, 0);
    int v = by_variable.items[abs(*p)]; /* a witness may be partial */
    if (has(asked, abs(*p)) && (tested.quantified ? v == -*p : v != *p)) fault("the model does not satisfy the assumption %d", *p);
    else append(&model, by_variable.items[abs(*p)] = *p);
  }
  append(&model, 0);
  if (tested.quantified && *asked && decide_afresh(model.items) != answer) fault("the values of the outermost block are no witness");
  EACH_CLAUSE(c, tested.clauses) {
    int satisfied = tested.quantified;
    for (const int *p = c; *p && !satisfied; p++)
      satisfied = (size_t)abs(*p) < by_variable.count && by_variable.items[abs(*p)] == *p;
    if (!satisfied && !opposes(c) && !is_retired(c)) {
      fault("the model does not satisfy a clause that starts with %d", *c);
      break;
    }
  }
  free(model.items);
  free(by_variable.items);
}

static void check_core(List failed) {
  List core = {0};
  for (const int *p = assumed; *p; p++)
    if (failed.items[p - assumed]) append(&core, *p);
  append(&core, 0);
  if (assumed[core.count - 1] && decide_afresh(core.items) == SAT) fault("the failed assumptions are satisfiable");
  free(core.items);
}

/* The twin has the mirror image of a part of the formula. */
static void check_twin(void *twin, int twin_answer, int answer) {
  if (twin_answer == UNSAT && answer == SAT) fault("a second solver calls a part of a satisfiable formula unsatisfiable");
  for (const int *c = probe.last; twin_answer == SAT && c && c < probe.last + probe.last_count; c = after(c)) {
    int satisfied = opposes(c);
    for (const int *p = c; *p; p++) satisfied |= (solver_value(twin, abs(*p)) == -*p && !has(assumed, -*p)) || has(assumed, *p);
    if (!satisfied) fault("the model of a second solver does not satisfy a clause that starts with %d", -*c);
  }
  solver_delete(twin);
}

/* A clause with a variable of the solver's own can't be checked. */
static void check_learnt(void) {
  List negations = learnt;
  learnt = (List){0};
  EACH_CLAUSE(c, negations) {
    const int *p = c;
    while (*p && *p != INT32_MIN && is_used(abs(*p))) p++;
    if (!*p && decide_afresh(c) == SAT) fault("a learnt clause is not implied");
  }
  free(negations.items);
}

/* Makes the calls of one solve, and then checks them. */
static int solve_once(int expected) {
  void *twin = NULL;
  set_callbacks(tested.solver, given);
  given[1] = (Callbacks){0};
  if (probe.twin) set_callbacks(twin = solver_new(0, tested.settings), given + 1);
  const int *next = assumed;
  for (size_t i = 0; i < probe.last_count || *next; i++) {
    int among = i < probe.last_count;
    if (*next && (!among || (probe.early && (!i || !probe.last[i - 1])))) {
      assume(tested.solver, next, 1);
      if (twin) assume(twin, next, -1);
      next++;
    }
    if (among) solver_add(tested.solver, probe.last[i]), append(&tested.clauses, probe.last[i]);
    if (among && twin) solver_add(twin, -probe.last[i]);
  }
  solving = given, polls_left = probe.interrupt;
  int answer = solver_solve(tested.solver, probe.interrupt);
  solving = given + 1;
  int twin_answer = twin ? solver_solve(twin, 0) : UNKNOWN;
  solving = NULL;

  List values[2] = {{0}, {0}}, failed[2] = {{0}, {0}};
  for (int again = probe.reread; again >= 0; again--) {
    if (answer == ask_after) values[again] = read_solver(asked, 1, again);
    if (answer == UNSAT) failed[again] = read_solver(assumed, 0, again);
  }
  if (twin) check_twin(twin, twin_answer, answer);
  int wrong = answer && expected && answer != expected;
  if (answer != SAT && answer != UNSAT && (answer != UNKNOWN || !probe.interrupt)) fault("solve returned %d", answer);
  else if (wrong) fault("solve returned %d, but %d is right", answer, expected);
  else if (answer && !expected && probe.interrupt && decide_afresh(assumed) == SAT + UNSAT - answer) fault("solve returned %d only when interrupted", answer);
  for (int i = 0; i <= probe.reread; i++) {
    if (values[i].count && !wrong) check_values(answer, values[i], i ? values[0] : (List){0});
    if (failed[i].count) check_core(failed[i]);
  }
  for (int i = 0; i < 2; i++) free(values[i].items), free(failed[i].items);
  check_learnt();
  solver_ready(tested.solver);
  return answer;
}

static void solve(int expected) {
  int askable = current == &tested;
#ifdef QBF
  askable &= !opposes(assumed); /* DepQBF's assumptions are assignments */
#endif
  if (!askable && probe.last) add(probe.last, probe.last_count);
  if (askable && solve_once(expected) == UNKNOWN && probe.interrupt && expected) {
    probe.interrupt = 0, probe.last_count = 0;
    solve_once(expected);
  }
  assumed = none, probe = no_probe;
}

static int run(void (*const *all)(void), int count) {
  steps = all;
  for (step = 0; step < count; step++) steps[step]();
  stop();
  if (!faults) printf("all %d steps are as expected\n", count);
  return faults > 0;
}
