// CryptoMiniSat 5.11.4: ternary resolution goes on after it has refuted the formula, and aborts.
//
//   c++ cryptominisat-ternary-conflict.cpp -lcryptominisat5 -o case && ./case
#include <cstdlib>
#include <vector>

#include <cryptominisat5/cryptominisat.h>

int main() {
  CMSat::SATSolver solver;
  solver.set_bve(0);
  solver.new_vars(5);
  const std::vector<std::vector<int>> clauses = {
      {3, 4, -1}, {-4, -1, -3}, {2, 4, -3}, {2, -4, 3}, {-5, -2}, {5, -2}, {2, 1, 5}, {1, -5},
  };
  for (const auto &numbers : clauses) {
    std::vector<CMSat::Lit> clause;
    for (int n : numbers) clause.emplace_back(std::abs(n) - 1, n < 0);
    solver.add_clause(clause);
  }
  solver.simplify();
}
