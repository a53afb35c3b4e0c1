// The propagator as a solver with IPASIR-UP wants it. The class has the methods of CaDiCaL 1.9 and
// those of 2.1, so it fits both. A header of the user's can put another solver in CaDiCaL's place.
#include <memory>
#include <type_traits>
#include <vector>

#if __has_include("satspec-propagator.hpp")
#include "satspec-propagator.hpp"
enum { SOLVER_TRAITS = 0 };
#else
#include "cadical.hpp"
typedef CaDiCaL::ExternalPropagator SatspecPropagator;
static CaDiCaL::Solver *satspec_solver(void *solver) { return static_cast<CaDiCaL::Solver *>(solver); }
enum { SOLVER_TRAITS = IS_CADICAL };
#endif

namespace {

typedef std::remove_pointer<decltype(satspec_solver(nullptr))>::type SolverClass;

struct Adapter : SatspecPropagator {
  const PropagatorCallbacks *to;
  Propagator *p;
  std::shared_ptr<void> listener;

  void notify_assignment(int lit, bool is_fixed) { to->assignment(p, lit, is_fixed); }
  void notify_assignment(const std::vector<int> &lits) {
    for (int lit : lits) to->assignment(p, lit, 0);
  }
  void notify_new_decision_level() { to->new_level(p); }
  void notify_backtrack(size_t level) { to->backtrack(p, level); }
  bool cb_check_found_model(const std::vector<int> &model) { return to->check_found_model(p, model.data(), model.size()); }
  int cb_decide() { return to->decide(p); }
  int cb_propagate() { return to->propagate(p); }
  int cb_add_reason_clause_lit(int lit) { return to->reason_lit(p, lit); }
  int cb_add_external_clause_lit() { return to->clause_lit(p); }
  bool cb_has_external_clause() { return to->has_clause(p, nullptr); }
  bool cb_has_external_clause(bool &is_forgettable) {
    int forgettable = 0, has = to->has_clause(p, &forgettable);
    return is_forgettable = forgettable, has;
  }
};

template <class Base> struct Listener : Base {
  Adapter *adapter;
  void notify_fixed_assignment(int lit) { adapter->to->fixed(adapter->p, lit); }
};

// Of each pair below, the first function is taken if the solver has the member that it names.
template <class S, class Base> Listener<Base> listener_for(void (S::*)(Base *));
template <class S> auto listen(S *s, Adapter *a, int) -> decltype(s->disconnect_fixed_listener()) {
  if (!a) return s->disconnect_fixed_listener();
  auto listener = std::make_shared<decltype(listener_for(&S::connect_fixed_listener))>();
  listener->adapter = a, a->listener = listener;
  s->connect_fixed_listener(listener.get());
}
template <class S> void listen(S *, Adapter *, long) {}

template <class A> auto forget_reasons(A *a, bool on, int) -> decltype(void(a->are_reasons_forgettable)) { a->are_reasons_forgettable = on; }
template <class A> void forget_reasons(A *, bool, long) {}

#ifndef SATSPEC_NO_FORCE_BACKTRACK
template <class S> auto force(S *s, size_t level, int) -> decltype(s->force_backtrack(level), std::true_type()) { return s->force_backtrack(level), std::true_type(); }
#endif
template <class S> std::false_type force(S *, size_t, long) { return {}; }

// CaDiCaL has let a newly observed variable reject a model since it has had the method propagate.
template <class S> auto observing_rejects(S *s, int) -> decltype(s->propagate(), std::true_type());
template <class S> std::false_type observing_rejects(S *, long);

} // namespace

extern "C" const PropagatorClass satspec_propagator_class;
const PropagatorClass satspec_propagator_class = {
    SOLVER_TRAITS | FORCES_BACKTRACKS * decltype(force((SolverClass *)nullptr, 0, 0))::value |
        OBSERVING_REJECTS * (SOLVER_TRAITS != 0 && decltype(observing_rejects((SolverClass *)nullptr, 0))::value),
    [](const PropagatorCallbacks *to, Propagator *p) -> void * {
      Adapter *a = new Adapter;
      return a->to = to, a->p = p, a;
    },
    [](void *object) { delete static_cast<Adapter *>(object); },
    [](void *solver, void *object, int lazy, int forgettable_reasons) {
      Adapter *a = static_cast<Adapter *>(object);
      a->is_lazy = lazy, forget_reasons(a, forgettable_reasons, 0);
      satspec_solver(solver)->connect_external_propagator(a);
      listen(satspec_solver(solver), a, 0);
    },
    [](void *solver) { listen(satspec_solver(solver), nullptr, 0), satspec_solver(solver)->disconnect_external_propagator(); },
    [](void *solver, int variable) { satspec_solver(solver)->add_observed_var(variable); },
    [](void *solver, int variable) { satspec_solver(solver)->remove_observed_var(variable); },
    [](void *solver, size_t level) { force(satspec_solver(solver), level, 0); },
};
