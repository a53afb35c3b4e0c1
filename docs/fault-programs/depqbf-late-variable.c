/* DepQBF 5.01 and 6.03: the second push aborts.
 *
 *   cc depqbf-late-variable.c -lqdpll -o case && ./case */
#include <qdpll/qdpll.h>

int main(void) {
  char simple[] = "--dep-man=simple", incremental[] = "--incremental-use";
  QDPLL *solver = qdpll_create();
  qdpll_configure(solver, simple);
  qdpll_configure(solver, incremental);
  qdpll_push(solver);
  qdpll_adjust_vars(solver, 150);
  qdpll_push(solver);
  qdpll_delete(solver);
  return 0;
}
