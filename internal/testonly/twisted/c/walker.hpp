// A solver with a user propagator, for tests. It is faulty.WithPropagator in C++, on top of CaDiCaL.
// With OLD, its propagator has the signatures of CaDiCaL 1.9. TWIST names its fault.
#include <cstddef>
#include <map>
#include <vector>

struct UserPropagator {
  bool is_lazy = false;
  virtual ~UserPropagator() {}
#ifdef OLD
  virtual void notify_assignment(int lit, bool is_fixed) = 0;
  virtual bool cb_has_external_clause() = 0;
#else
  bool are_reasons_forgettable = false;
  virtual void notify_assignment(const std::vector<int> &lits) = 0;
  virtual bool cb_has_external_clause(bool &is_forgettable) = 0;
#endif
  virtual void notify_new_decision_level() = 0;
  virtual void notify_backtrack(size_t level) = 0;
  virtual bool cb_check_found_model(const std::vector<int> &model) = 0;
  virtual int cb_decide() = 0;
  virtual int cb_propagate() = 0;
  virtual int cb_add_reason_clause_lit(int lit) = 0;
  virtual int cb_add_external_clause_lit() = 0;
};

struct FixedListener {
  virtual ~FixedListener() {}
  virtual void notify_fixed_assignment(int lit) = 0;
};

struct Walker {
  void connect_external_propagator(UserPropagator *);
  void disconnect_external_propagator();
  void add_observed_var(int variable);
  void remove_observed_var(int variable);
#ifndef OLD
  void force_backtrack(size_t level);
  void connect_fixed_listener(FixedListener *l) { listener = l; }
  void disconnect_fixed_listener() { listener = nullptr; }
#endif

  struct CCaDiCaL *inner;
  UserPropagator *p = nullptr;
  FixedListener *listener = nullptr;
  std::vector<int> clause, assumptions, observed, units, reasons;
  std::vector<std::vector<int>> levels;
  std::map<int, int> value;
  size_t told = 0;
  bool moved = false;
};

typedef UserPropagator SatspecPropagator;
static inline Walker *satspec_solver(void *solver) { return static_cast<Walker *>(solver); }
