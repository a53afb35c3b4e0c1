// MiniSat behind the functions that the worker calls: with SIMPLIFY, the solver that
// eliminates variables. No clause or assumption may have an eliminated one, so each is
// frozen until the worker melts it.
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include <minisat/simp/SimpSolver.h>

using namespace Minisat;

namespace {

#ifdef SIMPLIFY
typedef SimpSolver Engine;
int new_variable(Engine &solver) {
  Var v = solver.newVar();
  return solver.setFrozen(v, true), v;
}
#define SIMPLIFIER_OPTIONS(X) \
  X("elim", use_elim, "int 0 1", "variable elimination") \
  X("asymm", use_asymm, "int 0 1", "shrink clauses by asymmetric branching") \
  X("rcheck", use_rcheck, "int 0 1", "leave out clauses that are implied") \
  X("grow", grow, "int 0 1000000", "clauses that an elimination may add") \
  X("cl-lim", clause_lim, "int -1 1000000", "longest resolvent; -1 is any") \
  X("sub-lim", subsumption_lim, "int -1 1000000", "longest clause to subsume; -1 is any") \
  X("simp-gc-frac", simp_garbage_frac, "real 0.001 1", "waste that starts a collection while simplifying")
#else
typedef Solver Engine;
int new_variable(Engine &solver) { return solver.newVar(); }
#define SIMPLIFIER_OPTIONS(X)
#endif

// The names are those of MiniSat's command, where that has the option.
#define OPTIONS(X) \
  X("var-decay", var_decay, "real 0.5 0.999", "decay of the variables' activity") \
  X("cla-decay", clause_decay, "real 0.5 0.9999", "decay of the clauses' activity") \
  X("rnd-freq", random_var_freq, "real 0 1", "share of random decisions") \
  X("rnd-seed", random_seed, "int 1 2147483646", "seed for those") \
  X("rnd-init", rnd_init_act, "int 0 1", "random first activities") \
  X("rnd-pol", rnd_pol, "int 0 1", "random phases") \
  X("ccmin-mode", ccmin_mode, "int 0 2", "minimise learnt clauses: not, locally, recursively") \
  X("phase-saving", phase_saving, "int 0 2", "none, limited, full") \
  X("luby", luby_restart, "int 0 1", "restart by the Luby sequence") \
  X("rfirst", restart_first, "int 1 2147483647", "first restart interval") \
  X("rinc", restart_inc, "real 1.1 10", "growth of restarts") \
  X("gc-frac", garbage_frac, "real 0.001 1", "waste that starts a collection") \
  X("learntsize-factor", learntsize_factor, "real 0.01 1", "learnt clauses to keep at first, per clause") \
  X("learntsize-inc", learntsize_inc, "real 1.05 2", "growth of that") \
  SIMPLIFIER_OPTIONS(X)

struct Glue {
  Engine solver;
  vec<Lit> clause, assumptions;
  std::vector<bool> in_conflict; // by literal; marks those of solver.conflict

  Lit literal(int32_t lit) {
    while (solver.nVars() < std::abs(lit)) new_variable(solver);
    return mkLit(std::abs(lit) - 1, lit < 0);
  }

  void mark_conflict(bool mark) {
    in_conflict.resize(2 * solver.nVars());
    for (int i = 0; i < solver.conflict.size(); i++) in_conflict[toInt(solver.conflict[i])] = mark;
  }
};

Glue &glue(void *g) { return *static_cast<Glue *>(g); }

} // namespace

extern "C" {

// The library does not tell its version.
const char *ipasir_signature() { return "minisat-2"; }
void *ipasir_init() { return new Glue; }
void ipasir_release(void *g) { delete &glue(g); }
void ipasir_assume(void *g, int32_t lit) { glue(g).assumptions.push(glue(g).literal(lit)); }
void satspec_limit(void *g, int effort) { glue(g).solver.setConfBudget(effort - 1); }

#ifdef SIMPLIFY
void satspec_melt(void *g, int32_t variable) { glue(g).solver.setFrozen(var(glue(g).literal(variable)), false); }
#endif

const char *satspec_options() {
  static const Engine standard;
#define LINE(name, field, range, description) +(name " " range " ") + std::to_string(standard.field) + " free " description "\n"
  static const std::string table = std::string() OPTIONS(LINE);
  return table.c_str();
}

void satspec_set_option(void *g, const char *option, double value) {
#define SET(name, field, range, description) \
  if (!std::strcmp(option, name)) glue(g).solver.field = static_cast<decltype(Engine::field)>(value);
  OPTIONS(SET)
}

void ipasir_add(void *g, int32_t lit) {
  if (lit) {
    glue(g).clause.push(glue(g).literal(lit));
    return;
  }
  glue(g).solver.addClause(glue(g).clause);
  glue(g).clause.clear();
}

int ipasir_solve(void *g) {
  glue(g).mark_conflict(false);
  lbool answer = glue(g).solver.solveLimited(glue(g).assumptions);
  glue(g).mark_conflict(true);
  glue(g).solver.budgetOff();
  glue(g).assumptions.clear();
  return answer == l_True ? 10 : answer == l_False ? 20 : 0;
}

int satspec_set_limit(void *g, const char *name, int value) {
  bool conflicts = !std::strcmp(name, "conflicts");
  if (!conflicts && std::strcmp(name, "propagations")) return 0;
  if (value >= 0) conflicts ? glue(g).solver.setConfBudget(value) : glue(g).solver.setPropBudget(value);
  return 1;
}

int satspec_simplify(void *g, int rounds) {
  glue(g).mark_conflict(false);
  glue(g).solver.conflict.clear();
  glue(g).assumptions.clear();
  bool open = glue(g).solver.simplify();
#ifdef SIMPLIFY
  if (open && rounds) open = glue(g).solver.eliminate();
#endif
  glue(g).solver.budgetOff();
  glue(g).mark_conflict(true);
  return open ? 0 : 20;
}

int satspec_fixed(void *g, int32_t lit) {
  if (std::abs(lit) > glue(g).solver.nVars()) return 0;
  lbool value = glue(g).solver.value(glue(g).literal(lit));
  return value == l_True ? 1 : value == l_False ? -1 : 0;
}

// A polarity of true makes the variable false.
void satspec_phase(void *g, int32_t lit) { glue(g).solver.setPolarity(var(glue(g).literal(lit)), lbool(lit < 0)); }
void satspec_unphase(void *g, int32_t lit) { glue(g).solver.setPolarity(var(glue(g).literal(lit)), l_Undef); }

int32_t ipasir_val(void *g, int32_t lit) {
  if (std::abs(lit) > glue(g).solver.model.size()) return 0;
  lbool value = glue(g).solver.modelValue(glue(g).literal(lit));
  return value == l_True ? lit : value == l_False ? -lit : 0;
}

int ipasir_failed(void *g, int32_t lit) { return glue(g).in_conflict[toInt(~glue(g).literal(lit))]; }
}
