// A small IPASIR solver for the walk-throughs. It has one bug, on purpose.
#include <algorithm>
#include <cstdlib>
#include <map>
#include <vector>

using Clause = std::vector<int>;

struct Solver {
  std::vector<Clause> clauses;
  Clause open, assumptions;
  std::map<int, int> values; // for each variable: its true literal, or 0
  std::vector<int> trail;

  void declare(int lit) { values.emplace(std::abs(lit), 0); }

  int value(int lit) { return values.at(std::abs(lit)); }

  void add(int lit) {
    if (lit) declare(lit), open.push_back(lit);
    else clauses.push_back(open), open.clear();
  }

  void assume(int lit) {
    assumptions.push_back(lit);
  }

  // Returns false if lit is false already.
  bool assign(int lit) {
    if (!value(lit)) values[std::abs(lit)] = lit, trail.push_back(lit);
    return value(lit) == lit;
  }

  void undo(size_t size) {
    for (; trail.size() > size; trail.pop_back()) values[std::abs(trail.back())] = 0;
  }

  // Assigns the unit clauses. Returns the open literals of a shortest other clause, which
  // are none after a conflict, or {0} if all clauses are true.
  Clause propagate() {
    Clause shortest, left;
    for (size_t seen = -1; seen != trail.size();) {
      seen = trail.size(), shortest = {0};
      for (const Clause &clause : clauses) {
        if (std::any_of(clause.begin(), clause.end(), [&](int lit) { return value(lit) == lit; })) continue;
        left.clear();
        for (int lit : clause)
          if (!value(lit)) left.push_back(lit);
        if (left.empty()) return left;
        if (left.size() == 1) assign(left[0]);
        else if (!shortest[0] || left.size() < shortest.size()) shortest = left;
      }
    }
    return shortest;
  }

  bool search() {
    Clause choices = propagate();
    for (int lit : choices) {
      size_t size = trail.size();
      if (!lit || (assign(lit) && search())) return true;
      undo(size), assign(-lit);
    }
    return false;
  }

  int solve() {
    undo(0);
    bool consistent = true;
    for (int lit : assumptions) consistent = consistent && assign(lit);
    assumptions.clear();
    return consistent && search() ? 10 : 20;
  }
};

extern "C" {
const char *ipasir_signature() { return "example"; }
void *ipasir_init() { return new Solver; }
void ipasir_release(Solver *s) { delete s; }
void ipasir_add(Solver *s, int lit) { s->add(lit); }
void ipasir_assume(Solver *s, int lit) { s->assume(lit); }
int ipasir_solve(Solver *s) { return s->solve(); }
int ipasir_val(Solver *s, int lit) { return s->values.count(std::abs(lit)) ? s->value(lit) : 0; }
int ipasir_failed(Solver *, int) { return 1; } // any assumption may be to blame
}
