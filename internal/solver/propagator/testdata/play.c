/* Gives the propagator in C the callbacks on standard input, and prints its replies. */
#include "base.h"
#include "propagator_api.h"
#include "propagator.h"

static void die(const char *cause) { puts(cause), exit(2); }
static void *make(const PropagatorCallbacks *to, Propagator *p) { return p; }
static void take(void *solver, void *object, int lazy, int forgettable) {}
static void say_observe(void *solver, int variable) { printf("observe %d\n", variable); }
static void say_unobserve(void *solver, int variable) { printf("unobserve %d\n", variable); }
static void say_force(void *solver, size_t level) { printf("force %zu\n", level); }
const PropagatorClass satspec_propagator_class = {FORCES_BACKTRACKS | OBSERVING_REJECTS, make, NULL, take, NULL, say_observe, say_unobserve, say_force};

int main(void) {
  static Propagator p;
  List list = {0, 0, 0};
  char word[20];
  for (int count, a[64], lit, forgettable; scanf("%19s %d", word, &count) == 2;) {
    for (int i = 0; i < count; i++) scanf("%d", a + i);
#define IS(name) !strcmp(word, name)
    list.count = 0;
    if (IS("connect")) connect_propagator(&p, NULL, a[0], a[1]);
    if (IS("hide")) for (int i = 0; i <= count; i++) hide(&p, i < count ? a[i] : 0);
    if (IS("observe")) observe(&p, a[0]);
    if (IS("defer")) append(&p.wanted, a[0]);
    if (IS("unobserve")) unobserve(&p, a[0]);
    if (IS("begin")) begin_propagating(&p);
    if (IS("end")) end_propagating(&p, a[0]);
    if (IS("assign")) on_assignment(&p, a[0], 0);
    if (IS("level")) on_new_level(&p);
    if (IS("backtrack")) on_backtrack(&p, (size_t)a[0]);
    if (IS("fixed")) on_fixed(&p, a[0]);
    if (IS("decide")) append(&list, on_decide(&p));
    if (IS("propagate")) append(&list, on_propagate(&p));
    if (IS("check")) append(&list, on_check_found_model(&p, a, (size_t)count));
    if (IS("reason")) while ((lit = on_reason_lit(&p, a[0]))) append(&list, lit);
    if (IS("clause") && on_has_clause(&p, &forgettable))
      for (append(&list, forgettable); (lit = on_clause_lit(&p));) append(&list, lit);
    if (IS("report")) take_report(&p, &list);
    printf("%s [", word);
    for (size_t i = 0; i < list.count; i++) printf("%s%d", i ? " " : "", list.words[i]);
    puts("]");
  }
}
