// MiniSat 2.2.1: with rcheck, variable elimination loses a resolvent that a learnt clause implies.
//
//   c++ minisat-simp-implied-resolvent.cpp -lminisat -o case && ./case
#include <cstdio>
#include <initializer_list>

#include <minisat/simp/SimpSolver.h>

using namespace Minisat;

int main() {
  SimpSolver solver;
  solver.use_rcheck = true;
  for (int i = 0; i < 4; i++) solver.setFrozen(solver.newVar(), true);
  const Lit a = mkLit(0), b = mkLit(1), c = mkLit(2), d = mkLit(3);
  solver.addClause(~a, ~b);
  solver.addClause(~c, ~b);
  solver.addClause(c, a, ~d);
  solver.addClause(b, ~d);
  solver.addClause(~d); // implied, so it is rightly left out
  solver.solve();       // learns (a, ~d)
  for (Lit lit : {c, a, b}) solver.setFrozen(var(lit), false);
  solver.solve();
  std::printf("got %s want UNSAT\n", solver.solve(d) ? "SAT" : "UNSAT");
}
