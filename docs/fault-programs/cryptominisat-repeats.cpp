// CryptoMiniSat 5.11.4: repeated assumptions make it write beyond an array.
//
//   c++ cryptominisat-repeats.cpp -lcryptominisat5 -o case && valgrind ./case
#include <vector>

#include <cryptominisat5/cryptominisat.h>

using CMSat::Lit;

int main() {
  CMSat::SATSolver solver;
  solver.new_vars(4);
  const Lit a(0, false), b(1, false), c(2, false), d(3, false);
  // Every sign of b, c and d but one is ruled out, so the search meets a conflict.
  for (int signs = 0; signs < 7; signs++) solver.add_clause({b ^ (signs & 1), c ^ (signs & 2), d ^ (signs & 4)});
  const std::vector<Lit> assumptions(8, a);
  return solver.solve(&assumptions) != CMSat::l_True;
}
