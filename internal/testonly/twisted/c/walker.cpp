#include "satspec-propagator.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include <ccadical.h>

static bool has(const char *fault) {
  static const char *twist = getenv("TWIST");
  return twist && !strcmp(twist, fault);
}

static bool observes(Walker &w, int lit) { return std::count(w.observed.begin(), w.observed.end(), abs(lit)); }
static int model_value(Walker &w, int lit) { return ccadical_val(w.inner, abs(lit)) > 0 ? abs(lit) : -abs(lit); }

static void notify(Walker &w, int lit) {
#ifdef OLD
  w.p->notify_assignment(lit, w.levels.empty());
#else
  w.p->notify_assignment({lit});
#endif
}

static void backtrack(Walker &w, size_t level) {
  if (level >= w.levels.size()) return;
  for (; w.levels.size() > level; w.levels.pop_back())
    for (int lit : w.levels.back()) w.value.erase(abs(lit));
  w.reasons.clear();
  w.p->notify_backtrack(level);
  if (has("backtracks-in-vain")) w.p->notify_backtrack(level);
}

static void assign(Walker &w, int lit, const char *silent_with) {
  w.value[abs(lit)] = lit;
  if (!w.levels.empty()) w.levels.back().push_back(lit);
  if (has(silent_with)) return;
  notify(w, has("notifies-negation") && w.value.size() == w.observed.size() && !w.levels.empty() ? -lit : lit);
  if (has("notifies-both") && w.levels.size() > 1) notify(w, -lit);
}

static void take_reason(Walker &w, int propagated) {
  for (int lit = 1; lit;) ccadical_add(w.inner, lit = w.p->cb_add_reason_clause_lit(propagated));
}

static bool take_clause(Walker &w) {
#ifdef OLD
  bool offered = w.p->cb_has_external_clause();
#else
  bool forgettable, offered = w.p->cb_has_external_clause(forgettable);
#endif
  if (!offered && has("reads-no-clause")) w.p->cb_add_external_clause_lit();
  std::vector<int> clause;
  while (offered && (clause.empty() || clause.back())) clause.push_back(w.p->cb_add_external_clause_lit());
  if (!has("drops-clauses") || clause.size() < 3)
    for (int lit : clause) ccadical_add(w.inner, lit);
  return offered;
}

enum Step { AGAIN, GOES_ON, DONE };

static Step step(Walker &w) {
  if (int lit = w.p->cb_propagate()) {
    bool agrees = model_value(w, lit) == lit && !w.levels.empty();
    if (agrees) return assign(w, lit, "skips-propagated"), w.reasons.push_back(lit), GOES_ON;
    if (has("asks-wrong-reason")) take_reason(w, -lit);
    take_reason(w, lit);
    if (!w.value.count(abs(lit)) && w.levels.empty()) assign(w, lit, "skips-propagated");
    return AGAIN;
  }
  if (w.moved || take_clause(w)) return AGAIN;
  auto open = std::find_if(w.observed.begin(), w.observed.end(), [&](int v) { return !w.value.count(v); });
  if (open == w.observed.end()) return DONE;
  int first = *open, lit = w.p->cb_decide();
  if (w.moved) return AGAIN;
  w.levels.emplace_back();
  w.p->notify_new_decision_level();
  return assign(w, model_value(w, lit ? lit : first), "notifies-too-late"), GOES_ON;
}

static bool walk(Walker &w) {
  backtrack(w, 0);
  for (; w.listener && w.told < w.units.size(); w.told++) w.listener->notify_fixed_assignment(w.units[w.told]);
  if (w.listener && has("fixes-assumptions") && !w.assumptions.empty() && !observes(w, w.assumptions[0])) w.listener->notify_fixed_assignment(w.assumptions[0]);
  for (int lit : w.units)
    if (!w.value.count(abs(lit)) && observes(w, lit)) assign(w, lit, "skips-fixed");
  w.moved = false;
  for (Step last = w.p->is_lazy ? DONE : GOES_ON; last != DONE;)
    if ((last = step(w)) == AGAIN) return false;

  std::vector<int> model;
  for (int v : w.observed) model.push_back(model_value(w, v));
  if (has("model-is-short") && model.size() > 1) model.pop_back();
  if ((has("skips-the-check") && w.levels.size() > 1) || model.empty() || w.p->cb_check_found_model(model)) return true;
  for (int lit : w.reasons) take_reason(w, lit);
  return take_clause(w), false;
}

void Walker::connect_external_propagator(UserPropagator *propagator) { p = propagator, told = units.size(); }
void Walker::disconnect_external_propagator() { backtrack(*this, 0), p = nullptr, observed.clear(), reasons.clear(), value.clear(); }

void Walker::add_observed_var(int variable) {
  moved = true;
  if (!observes(*this, variable)) observed.push_back(variable);
}

void Walker::remove_observed_var(int variable) {
  backtrack(*this, 0);
  if (!has("keeps-observing")) observed.erase(std::remove(observed.begin(), observed.end(), variable), observed.end()), value.erase(variable);
}

#ifndef OLD
void Walker::force_backtrack(size_t level) { backtrack(*this, level), moved = true; }
#endif

extern "C" {

void *ipasir_init() {
  Walker *w = new Walker;
  return w->inner = ccadical_init(), w;
}

void ipasir_release(Walker *w) { ccadical_release(w->inner), delete w; }
void ipasir_assume(Walker *w, int lit) { w->assumptions.push_back(lit); }
int ipasir_val(Walker *w, int lit) { return model_value(*w, lit); }
int ipasir_failed(Walker *w, int lit) { return ccadical_failed(w->inner, lit); }
const char *ipasir_signature() { return "walker"; }

void ipasir_add(Walker *w, int lit) {
  if (!has("forgets-clauses") || w->p || !w->told) ccadical_add(w->inner, lit);
  if (!lit && w->clause.size() == 1) w->units.push_back(w->clause[0]);
  lit ? w->clause.push_back(lit) : w->clause.clear();
}

int ipasir_solve(Walker *w) {
  int answer;
  do {
    for (int lit : w->assumptions) ccadical_assume(w->inner, lit);
    answer = ccadical_solve(w->inner);
  } while (w->p && answer == 10 && !walk(*w));
  w->assumptions.clear();
  return answer;
}
}
