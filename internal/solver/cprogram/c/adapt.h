/* Fits the case to the solver at hand, which may lack a call beyond IPASIR, or take variables for itself. */
static int32_t offered;
static int32_t spare; /* the last variable in use; the case sets it */

static int lacks(int kind) {
  static const int32_t needed[] = {OFFERS_NEEDED};
  return needed[kind] & ~offered;
}

static void add_three(Call c, int32_t a, int32_t b, int32_t d) {
  for (const int32_t *p = (const int32_t[]){a, b, d, 0}; solver_add(c.in->solver, *p), *p;) p++;
}

static void encode_xors(Call c) {
  for (const int32_t *clause = c.args; clause < c.args + c.count; clause = next(clause)) {
    int32_t odd = *clause;
    for (const int32_t *p = clause + 1; odd && *p; odd = spare, p++) {
      spare++;
      add_three(c, -spare, odd, *p), add_three(c, -spare, -odd, -*p), add_three(c, spare, -odd, *p), add_three(c, spare, odd, -*p);
    }
    add_three(c, odd, odd, odd);
  }
}

/* Stands in for a call that the solver lacks. Reports whether the checks are to take it as made. */
static int make_do(Call c) {
#define AS_TEXT(name) #name,
  static const char *const words[] = {CALLS(AS_TEXT)};
  static char said[KINDS];
  if (!said[c.kind]++) printf("the solver lacks the call %s\n", words[c.kind]);
  said[c.kind] = 1;
  if (c.kind == CALL_hide) return call_add(c), 1;
  if (c.kind == CALL_xor) return encode_xors(c), 1;
  if (searches(c.kind)) return make_call((Call){CALL_solve, c.in, c.args + (c.kind == CALL_simplify), c.count - (c.kind == CALL_simplify)}, UNKNOWN);
  if (c.kind != CALL_constrain) return 0;
  solver_add(c.in->solver, -++spare);
  call_add(c);
  solver_assume(c.in->solver, spare);
  return 1;
}

/* The case numbers the variables that it declares from 1. These are the solver's numbers for them. */
static List names;

static void rename_declared(int32_t count, int32_t highest) {
  if (highest - count < (names.count ? names.words[names.count - 1] : 0)) contract_broken("declaring %d variables gave %d, which is too low", count, highest);
  while (count > 0) append(&names, highest - --count);
}

static Call renamed(Call c) {
  static List args;
  if (!names.count || c.in != instances || c.kind == CALL_interrupt || c.kind == CALL_learn || c.kind == CALL_limit || c.kind == CALL_declare || c.kind == CALL_connect) return c;
  args.count = 0;
  for (size_t i = 0; i < c.count; i++) {
    int32_t lit = c.args[i];
    append(&args, !lit || (!i && c.kind == CALL_simplify) ? lit : names.words[abs(lit) - 1] * (lit < 0 ? -1 : 1));
  }
  return c.args = args.words, c;
}
