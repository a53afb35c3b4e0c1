/* Finds the function for a call by its kind. */
#define AS_KIND(name) CALL_##name,
#define AS_FUNCTION(name) call_##name,
enum { CALLS(AS_KIND) KINDS };

static int searches(int kind) { return kind == CALL_solve || kind == CALL_simplify || kind == CALL_propagate || kind == CALL_lookahead; }

/* Makes the call, unless it waits for another answer than the last one. Reports whether it did. */
static int make_call(Call c, int after) {
  static void (*const functions[])(Call) = {CALLS(AS_FUNCTION)};
  if (after != UNKNOWN && after != c.in->answer) return 0;
  reply.count = 0;
  functions[c.kind](c);
  return 1;
}
