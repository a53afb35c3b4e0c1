/* DepQBF 6.03, built with assertions: the solve fails one.
 *
 *   cc depqbf6-early-reset.c -lqdpll -o case && ./case */
#include <qdpll/qdpll.h>

int main(void) {
  char simple[] = "--dep-man=simple", incremental[] = "--incremental-use";
  QDPLL *solver = qdpll_create();
  qdpll_configure(solver, simple);
  qdpll_configure(solver, incremental);
  qdpll_add(solver, 1);
  qdpll_add(solver, 0);
  qdpll_reset(solver);
  QDPLLResult answer = qdpll_sat(solver);
  qdpll_delete(solver);
  return answer != QDPLL_RESULT_SAT;
}
