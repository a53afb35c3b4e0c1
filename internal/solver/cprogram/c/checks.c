/* The checks. They see each call with its reply. Those that need a second solver wait
 * until the case has run, so that nothing comes between its calls. */

/* What an instance has been given, and what it has said since. */
typedef struct {
  List edits; /* the calls that make its formula: each a kind, a count and the arguments */
  List clauses, frames, pending, assumed, values; /* the values are by variable */
  size_t whole; /* so much of the clauses is among the edits */
  int quantified, interrupted;

  List xors, core, frozen, flips;   /* the last two are counts by variable */
  List next_constraint, constraint; /* of the next search and of the last, each with its 0 */
  int flipped;                      /* flip was called since */
} Formula;

static Formula *formulas[2];
static int expected; /* of the next solve of the first instance */
static int64_t solve_time; /* of its last one */
static int wrong;    /* that solve has answered otherwise */

/* A claim is that a formula, up to some edit, has an answer once some literals are true. */
typedef struct Claim {
  Formula *formula;
  size_t edits;
  List fixed, constraint;
  int answer, step;
  const char *otherwise;
  struct Claim *next;
} Claim;

static Claim *claims, **claims_end = &claims;

static Claim *claim(Formula *f, const int32_t *fixed, int answer, const char *otherwise) {
  Claim *c = *claims_end = calloc(1, sizeof *c);
  if (!c) die("out of memory");
  c->formula = f, c->edits = f->edits.count, c->answer = answer, c->step = step, c->otherwise = otherwise;
  while (*fixed) append(&c->fixed, *fixed++);
  claims_end = &c->next;
  return c;
}

/* Makes a claim under the constraint of the last search. */
static void claim_constrained(Formula *f, const int32_t *fixed, int answer, const char *otherwise) {
  append_all(&claim(f, fixed, answer, otherwise)->constraint, &f->constraint);
}

/* Adds the clauses with the fixed literals made true. */
static void add_under(const int32_t *fixed, Call c) {
  for (const int32_t *clause = c.args; clause < c.args + c.count; clause = next(clause)) {
    const int32_t *p = clause;
    while (*p && !has(fixed, *p)) p++;
    if (*p) continue;
    for (p = clause; p < next(clause); p++)
      if (!has(fixed, -*p)) solver_add(c.in->solver, *p);
  }
}

/* Decides a claim in a new solver, which has the default options. */
static int decide(Claim *c) {
  const int32_t *fixed = closed(&c->fixed), *edits = c->formula->edits.words;
  if (opposes(fixed)) return UNSAT;
  for (const int32_t *e = edits; e < edits + c->edits; e += 2 + e[1]) {
    Call edit = {e[0], instances, e + 2, (size_t)e[1]};
    if (edit.kind == CALL_add) add_under(fixed, edit);
    else if (edit.kind == CALL_xor) encode_xors(edit);
    else make_call(edit, UNKNOWN);
  }
  add_under(fixed, (Call){CALL_add, instances, c->constraint.words, c->constraint.count});
  for (const int32_t *p = fixed; *p && c->formula->xors.count; p++) solver_add(instances->solver, *p), solver_add(instances->solver, 0);
  make_call((Call){CALL_solve, instances, NULL, 0}, UNKNOWN);
  int answer = instances->answer;
  make_call((Call){CALL_release, instances, NULL, 0}, UNKNOWN);
  return answer;
}

static void keep_edit(Formula *f, Call c) {
  append(&f->edits, c.kind), append(&f->edits, (int32_t)c.count);
  for (size_t i = 0; i < c.count; i++) append(&f->edits, c.args[i]);
}

static void keep_clauses(Formula *f, Call c) {
  for (size_t i = 0; i < c.count; i++) append(&f->clauses, c.args[i]);
  if (c.args[c.count - 1]) return;
  keep_edit(f, (Call){CALL_add, c.in, f->clauses.words + f->whole, f->clauses.count - f->whole});
  f->whole = f->clauses.count;
}

static void check_answer(Formula *f, Call c) {
  int answer = c.in->answer, right = c.in == instances && c.kind == CALL_solve ? expected : UNKNOWN;
  if (c.kind == CALL_simplify) c.args++, c.count--;
  f->assumed.count = f->values.count = f->constraint.count = f->flipped = 0;
  append_all(&f->constraint, &f->next_constraint);
  f->next_constraint.count = 0, f->interrupted |= c.kind != CALL_solve;
  for (size_t i = 0; i < f->pending.count + c.count; i++) append(&f->assumed, i < f->pending.count ? f->pending.words[i] : c.args[i - f->pending.count]);
  if (c.in == instances) wrong = answer && right && answer != right;
  if (answer != SAT && answer != UNSAT && (answer != UNKNOWN || (!f->interrupted && c.in == instances))) fault("solve returned %d", answer);
  else if (answer && right && answer != right) fault("solve returned %d, but %d is right", answer, right);
  else if (answer && !right)
    claim_constrained(f, closed(&f->assumed), answer, c.in != instances ? "a second solver gave the wrong answer" :
                      c.kind != CALL_solve ? "simplify or propagate gave the wrong answer" : f->interrupted ? "solve gave its answer only when interrupted" : "a new solver gives the other answer");
  f->pending.count = f->interrupted = 0;
}

static int32_t *value_of(List *values, int32_t lit) {
  while (values->count <= (size_t)abs(lit)) append(values, 0);
  return values->words + abs(lit);
}

/* Reports whether a clause has a variable whose value is not asked for. That is the selector of a popped
 * frame, or one that an XOR clause is encoded with. */
static int has_unasked(Formula *f, const int32_t *clause, const int32_t *asked) {
  while (*clause && (has(asked, abs(*clause)) || has(closed(&f->assumed), abs(*clause)))) clause++;
  return *clause != 0;
}

/* After a flip, a variable that was not flipped may have any value, since it may have been eliminated. */
static void expect_flips(Formula *f, Call c) {
  f->flips.count = 0, f->flipped |= 1;
  int some = 0;
  for (size_t i = 0; i < c.count; i++)
    if (reply.words[i]) some = *value_of(&f->flips, c.args[i]) = 1, *value_of(&f->values, c.args[i]) *= -1;
  for (int32_t v = 1; some && (size_t)v < f->values.count; v++) f->values.words[v] *= *value_of(&f->flips, v);
}

static void check_xors_and_constraint(Formula *f, List *truth) {
  EACH_CLAUSE(clause, f->xors, 0) {
    int odd = 0;
    for (const int32_t *p = clause; *p; p++) odd ^= (*value_of(truth, *p) > 0) == (*p > 0);
    if (!odd) fault("the model does not satisfy an XOR clause that starts with %d", *clause);
  }
  int satisfied = f->flipped || !f->constraint.count || opposes(f->constraint.words);
  for (const int32_t *p = closed(&f->constraint); *p; p++) satisfied |= *value_of(truth, *p) == *p;
  if (!satisfied) fault("the model does not satisfy the constraint");
}

static void check_values(Formula *f, Call c) {
  List asked = {0, 0, 0}, model = {0, 0, 0}, truth = {0, 0, 0};
  for (size_t i = 0; i < c.count; i++) {
    int32_t lit = c.args[i], value = reply.words[i];
    append(&asked, lit);
    if (value && abs(value) != abs(lit)) fault("the value of %d is %d", lit, value);
    else if (value && *value_of(&f->values, lit) == -value) fault("the value of %d is %d, but its variable %s the value %d", lit, value, f->flipped ? "should now have" : "had", -value);
    else if (value) append(&model, *value_of(&f->values, lit) = *value_of(&truth, lit) = value);
  }
  for (const int32_t *p = closed(&f->assumed); *p; p++) {
    int32_t value = *value_of(&truth, *p); /* a witness may be partial */
    if (f->flipped && has(closed(&asked), abs(*p))) continue;
    if (has(closed(&asked), abs(*p)) && (f->quantified ? value == -*p : value != *p)) fault("the model does not satisfy the assumption %d", *p);
    else append(&model, *value_of(&truth, *p) = *p);
  }
  if (f->quantified && c.count) claim(f, closed(&model), c.in->answer, "the values of the outermost block are no witness");
  EACH_CLAUSE(clause, f->clauses, 0) {
    int satisfied = f->quantified;
    for (const int32_t *p = clause; *p && !satisfied; p++) satisfied = *value_of(&truth, *p) == *p;
    if (!satisfied && !opposes(clause) && !has_unasked(f, clause, closed(&asked))) {
      fault("the model does not satisfy a clause that starts with %d", *clause);
      break;
    }
  }
  check_xors_and_constraint(f, &truth);
  free(asked.words), free(model.words), free(truth.words);
}

static void check_core(Formula *f, Call c) {
  f->core.count = 0;
  for (size_t i = 0; i < c.count; i++)
    if (reply.words[i]) append(&f->core, c.args[i]);
  if (f->core.count < c.count) claim_constrained(f, closed(&f->core), UNSAT, "the failed assumptions are satisfiable");
}

static int is_used(Formula *f, int32_t lit) {
  EACH_CLAUSE(clause, f->clauses, 0) if (lit != INT32_MIN && (has(clause, lit) || has(clause, -lit)) && !opposes(clause)) return 1;
  return 0;
}

/* A clause with a variable of the solver's own can't be checked. */
static void check_learnt(Formula *f) {
  List negation = {0, 0, 0};
  EACH_CLAUSE(clause, reply, 1) {
    const int32_t *p = clause;
    for (negation.count = 0; *p && is_used(f, *p); p++) append(&negation, -*p);
    if (!*p) claim(f, closed(&negation), UNSAT, "a learnt clause is not implied");
  }
  free(negation.words);
}

/* Checks each literal of the reply, which follows under the assumptions or without them. */
static void check_implied(Formula *f, size_t from, int assuming, const char *otherwise) {
  List negation = {0, 0, 0};
  for (size_t i = from; i < reply.count; i++) {
    if (!reply.words[i] || (assuming && f->constraint.count) || (names.count && !is_used(f, reply.words[i]))) continue;
    negation.count = 0;
    if (assuming) append_all(&negation, &f->assumed);
    append(&negation, -reply.words[i]);
    claim(f, closed(&negation), UNSAT, otherwise);
  }
  free(negation.words);
}

static void check_frozen(Formula *f, Call c) {
  for (size_t i = 0; i < c.count; i++)
    if (reply.words[i] != (*value_of(&f->frozen, c.args[i]) > 0 || (c.in->propagator.connected && is_observed(&c.in->propagator, c.args[i]))))
      fault("frozen returned %d for %d", reply.words[i], c.args[i]);
}

static void check_notified(Formula *f) {
  const int32_t *p = reply.words;
  for (; *p; p += 3 + 2 * p[2]) {
    fault(rule_texts[p[0]], p[1]);
    for (int i = 0; i < p[2]; i++) printf("  "), printf(event_texts[p[3 + 2 * i]], p[4 + 2 * i]), putchar('\n');
  }
  check_implied(f, (size_t)(p - reply.words), 0, "a fixed literal does not follow");
}

static void keep_limit(Formula *f, Call c) {
  char *text = text_of(c);
  f->interrupted |= !strchr(text, '-') && !strstr(text, "preprocessing") && !strstr(text, "localsearch");
  free(text);
}

/* The program only writes the proof, since checking that takes a program of its own. */
static FILE *proof_file;

static void open_proof(void) {
  if (proof_file) fclose(proof_file), proof_file = NULL;
  if (!reply.words[0]) puts("the solver does not write this format of proof");
  else if ((proof_file = fopen("case.proof", "wb"))) puts("the proof goes to case.proof, and is not checked here");
  else die("cannot write case.proof");
}

static void write_proof(void) {
  for (int32_t i = 0; proof_file && i < reply.words[0]; i++) putc(reply.words[1 + i / 4] >> i % 4 * 8 & 255, proof_file);
  fflush(NULL);
}

static void check(Call c) {
  Formula **place = formulas + (c.in - instances), *f = c.kind == CALL_new ? *place = calloc(1, sizeof *f) : *place;
  switch (c.kind) {
  case CALL_add: case CALL_hide: keep_clauses(f, c); break;
  case CALL_push: append(&f->frames, (int32_t)f->whole), keep_edit(f, c); break;
  case CALL_pop: f->whole = f->clauses.count = (size_t)f->frames.words[--f->frames.count], keep_edit(f, c); break;
  case CALL_block: f->quantified |= c.args[1] == 'a', keep_edit(f, c); break;
  case CALL_new: case CALL_bind: keep_edit(f, c); break;
  case CALL_assume: for (size_t i = 0; i < c.count; i++) append(&f->pending, c.args[i]); break;
  case CALL_interrupt: f->interrupted = 1; break;
  case CALL_solve: case CALL_simplify: case CALL_propagate: case CALL_lookahead: check_answer(f, c); break;
  case CALL_value: if (!wrong || c.in != instances) check_values(f, c); break;
  case CALL_failed: check_core(f, c); break;
  case CALL_asked: if (!reply.words[0] && library.terminates && !HAS(satspec_limit) && solve_time >= 1000000000) fault("a long solve never called the terminate callback"); break;
  case CALL_learnt: check_learnt(f); break;
  case CALL_trace: open_proof(); break;
  case CALL_proof: write_proof(); break;
  case CALL_xor: append_all(&f->xors, &(List){(int32_t *)c.args, c.count, 0}), keep_edit(f, c); break;
  case CALL_constrain: append_all(&f->next_constraint, &(List){(int32_t *)c.args, c.count, 0}); break;
  case CALL_constraint_failed: if (!reply.words[0]) claim(f, closed(&f->core), UNSAT, "the constraint has not failed, but is needed"); break;
  case CALL_limit: keep_limit(f, c); break;
  case CALL_implied: check_implied(f, 0, 1, "an implied literal does not follow"); break;
  case CALL_fixed: check_implied(f, 0, 0, "a fixed literal does not follow"); break;
  case CALL_freeze: case CALL_melt: for (size_t i = 0; i < c.count; i++) *value_of(&f->frozen, c.args[i]) += c.kind == CALL_freeze ? 1 : -1; break;
  case CALL_frozen: check_frozen(f, c); break;
  case CALL_flip: expect_flips(f, c); break;
  case CALL_notified: check_notified(f); break;
  case CALL_connect: case CALL_disconnect: case CALL_observe: case CALL_defer: case CALL_unobserve: break;
  case CALL_copy: f->frozen.count = 0; break;
  case CALL_offers: offered = reply.words[0]; break;
  case CALL_declare: rename_declared(c.args[0], reply.words[0]); break;
  case CALL_release: if (c.in == instances) names.count = 0; break;
  case CALL_set: case CALL_retire: case CALL_learn: case CALL_phase: case CALL_unphase: break;
  default: die("a call has no check");
  }
}

static void make(int kind, int instance, int after, const int32_t *args, size_t count) {
  Call c = renamed((Call){kind, instances + instance, args, count});
  int64_t start = now();
  if (lacks(kind) ? !make_do(c) : !make_call(c, after)) return;
  if (kind == CALL_solve && !instance) solve_time = now() - start;
  check(c);
}

__attribute__((unused)) static void make_with_text(int kind, int instance, const char *text) {
  List args = {0, 0, 0};
  while (*text) append(&args, (unsigned char)*text++);
  make(kind, instance, UNKNOWN, args.words, args.count);
  free(args.words);
}

/* A line of the case names a call, and then the instance that gets it: 0, or 1 for a second solver.
 * AFTER makes its call only if that was the instance's answer. */
#define AFTER(answer, name, ...) do { static const int32_t words[] = {__VA_ARGS__}; \
    make(CALL_##name, words[0], answer, words + 1, sizeof words / sizeof *words - 1); } while (0)
#define DO(name, ...) AFTER(UNKNOWN, name, __VA_ARGS__)
#define TEXT(name, instance, text) make_with_text(CALL_##name, instance, text)

/* What the checks hold is not freed, and a sanitizer is not to take that for the solver's fault. */
const char *__asan_default_options(void) { return "detect_leaks=0"; }

static int run(void (*const *steps)(void), int count) {
  library = solver_describe();
  for (step = 1; step <= count; step++) steps[step - 1]();
  step = count;
  DO(release, 0);
  for (Claim *c = claims; c; c = c->next)
    if (step = c->step, decide(c) == SAT + UNSAT - c->answer) fault("%s", c->otherwise);
  if (!faults) printf("all %d steps are as expected\n", count);
  return faults > 0;
}
