/* The checks. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { UNKNOWN = 0, SAT = 10, UNSAT = 20 };

typedef struct {
  int *items;
  size_t count, room;
} List;

/* A solver with its standing clauses. */
typedef struct {
  void *solver;
  List clauses, frames;
  int quantified;
} Instance;

static void (*const *steps)(void);
static Instance tested, *current = &tested;
static int step, first_step, faults;

/* The next solve. Its lists end with 0. */
static const int none[] = {0};
static const int *assumed = none, *asked = none;
static int ask_after, interrupt_at, check_learnt;
static List learnt;

#define WITH(numbers, call, ...) do { static const int numbers[] = {__VA_ARGS__}; call; } while (0)
#define ADD(...) WITH(lits, add(lits, sizeof lits / sizeof *lits), __VA_ARGS__)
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

static void start(int variables) {
  stop();
  current->solver = solver_new(variables);
  if (current == &tested) first_step = step;
}

/* A second solver gets the clauses with these literals made true. */
static const int *fixed = none;

__attribute__((unused)) static void add(const int *lits, size_t count) {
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

#ifdef QBF
static int is_used(int variable) {
  EACH_CLAUSE(c, current->clauses) if ((has(c, variable) || has(c, -variable)) && !opposes(c)) return 1;
  return 0;
}

__attribute__((unused)) static void push(void) {
  qdpll_push(current->solver);
  append(&current->frames, (int)current->clauses.count);
}

__attribute__((unused)) static void pop(void) {
  qdpll_pop(current->solver);
  current->clauses.count = (size_t)current->frames.items[--current->frames.count];
}

static void block(int level, int quantifier) {
  qdpll_new_scope_at_nesting(current->solver, quantifier == 'a' ? QDPLL_QTYPE_FORALL : QDPLL_QTYPE_EXISTS, level);
  qdpll_add(current->solver, 0);
  current->quantified |= quantifier == 'a';
}

__attribute__((unused)) static void bind(int level, const int *variables) {
  while (*variables) qdpll_add_var_to_scope(current->solver, *variables++, level);
}
#else
static int on_terminate(void *data) { return (void)data, interrupt_at && (interrupt_at == 1 || !--interrupt_at); }

static void on_learn(void *data, int32_t *clause) {
  (void)data;
  if (!check_learnt || learnt.count > 500) return;
  do append(&learnt, -*clause);
  while (*clause++);
}
#endif

/* Decides the standing formula in a second solver, with the literals true. */
static int decide_afresh(const int *lits) {
  if (opposes(lits)) return UNSAT;
  const int *were_assumed = assumed;
  Instance second = {0};
  current = &second, fixed = lits;
  for (int i = first_step; i <= step; i++) steps[i]();
  int answer = solver_solve(second.solver, none, 0, 0);
  stop();
  current = &tested, fixed = none, assumed = were_assumed;
  return answer;
}

/* Reports whether a clause ends with the selector of a popped frame. Selectors
 * lie above the file's variables, and their values are never asked for. */
static int is_retired(const int *clause) {
  int last = *clause ? after(clause)[-2] : 0;
  return -last > TOP && !has(assumed, -last) && !has(asked, -last);
}

static void check_values(int answer) {
  List model = {0}, by_variable = {0};
  for (const int *p = asked; *p; p++) {
    int v = solver_value(tested.solver, *p), variable = abs(*p);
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

static void check_core(void) {
  List core = {0};
  for (const int *p = assumed; *p; p++)
    if (solver_failed(tested.solver, *p)) append(&core, *p);
  append(&core, 0);
  if (assumed[core.count - 1] && decide_afresh(core.items) == SAT) fault("the failed assumptions are satisfiable");
  free(core.items);
}

static void solve(int expected) {
  int interrupt = interrupt_at, askable = current == &tested;
#ifdef QBF
  askable &= !opposes(assumed); /* DepQBF's assumptions are assignments */
#endif
  if (askable) {
    int answer = solver_solve(tested.solver, assumed, interrupt, check_learnt);
    if (answer == UNKNOWN && interrupt && expected) {
      solver_ready(tested.solver);
      answer = solver_solve(tested.solver, assumed, interrupt_at = interrupt = 0, check_learnt);
    }
    if (answer != SAT && answer != UNSAT && (answer != UNKNOWN || !interrupt)) fault("solve returned %d", answer);
    else if (answer && expected && answer != expected) fault("solve returned %d, but %d is right", answer, expected);
    else if (answer && !expected && interrupt && decide_afresh(assumed) == SAT + UNSAT - answer) fault("solve returned %d only when interrupted", answer);
    else if (answer == ask_after) check_values(answer);
    if (answer == UNSAT) check_core();
    List clauses = learnt;
    learnt = (List){0};
    EACH_CLAUSE(c, clauses) if (decide_afresh(c) == SAT) fault("a learnt clause is not implied");
    free(clauses.items);
    solver_ready(tested.solver);
  }
  assumed = none;
  interrupt_at = check_learnt = 0;
}

static int run(void (*const *all)(void), int count) {
  steps = all;
  for (step = 0; step < count; step++) steps[step]();
  stop();
  if (!faults) printf("all %d steps are as expected\n", count);
  return faults > 0;
}
