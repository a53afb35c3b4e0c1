// CryptoMiniSat 5.11.4: with Gaussian elimination, a model breaks clauses that encode an XOR.
//
//   c++ cryptominisat-detached-xor.cpp -lcryptominisat5 -o case && ./case
#include <cstdio>
#include <cstdlib>
#include <vector>

#include <cryptominisat5/cryptominisat.h>

int main() {
  CMSat::SATSolver solver;
  solver.set_full_bve(0);
  solver.set_allow_otf_gauss();
  solver.new_vars(7);
  // Variable 7 is in two XORs, with 1 and 4 and with 2 and 5, and in nothing else.
  const std::vector<std::vector<int>> clauses = {
      {1, 4, 7}, {-1, -3}, {-1, -6}, {-3, -2}, {-5, -7, 2}, {-1, -2}, {5, -7, -2}, {1, -4, -7}, {5, -6}, {1, 3, 2},
      {-4, -3}, {6, 2}, {-1, 4, -7}, {5, 3}, {5, 7, 2}, {-1, -4, 7}, {-5, 7, -2}, {-1, 5}, {1, -5, 6},
  };
  for (const auto &numbers : clauses) {
    std::vector<CMSat::Lit> clause;
    for (int n : numbers) clause.emplace_back(std::abs(n) - 1, n < 0);
    solver.add_clause(clause);
  }
  solver.simplify();
  if (solver.solve() != CMSat::l_True) return 2;
  for (size_t i = 0; i < clauses.size(); i++) {
    bool satisfied = false;
    for (int n : clauses[i]) satisfied |= solver.get_model()[std::abs(n) - 1] == CMSat::boolToLBool(n > 0);
    if (!satisfied) return std::printf("the model does not satisfy clause %zu\n", i + 1), 1;
  }
}
