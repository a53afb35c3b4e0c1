/* Topor: both literals of a variable that is in no clause are true. */
#include <stdio.h>

void *ipasir_init(void);
int ipasir_solve(void *), ipasir_val(void *, int);

int main(void) {
  void *solver = ipasir_init();
  ipasir_solve(solver);
  int positive = ipasir_val(solver, 1), negative = ipasir_val(solver, -1);
  printf("got %d and %d, want the same literal, or 0\n", positive, negative);
  return positive == -negative && positive;
}
